"""Reading what was exported."""

import shutil
import subprocess

import pytest


def pdf_text(path, *options):
    if not shutil.which("pdftotext"):
        pytest.skip("needs pdftotext")
    return subprocess.check_output(["pdftotext", *options, path, "-"], text=True)
