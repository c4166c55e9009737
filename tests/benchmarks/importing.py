"""Importing a long job log, beside the csv module: python -m tests.benchmarks.importing"""

import subprocess
import sys
import tempfile
from pathlib import Path

from tests.logs import jobs_of, log_text
from tests.systems import three_queues

BASELINE = """
import csv, datetime
with open(path, newline="") as file:
    rows = csv.reader(file)
    next(rows)
    parse = datetime.datetime.fromisoformat
    for row in rows:
        parse(row[2]), parse(row[3]), parse(row[4])
"""
OURS = """
from pollgui.cli.main import main
assert main(["import", path, "-o", path + ".json"]) == 0
"""
MEASURED = """
import sys, time, numpy, scipy.special, pollgui.cli.commands
path, start = sys.argv[1], time.perf_counter()
{}
seconds = time.perf_counter() - start
peak = next(line for line in open("/proc/self/status") if line.startswith("VmHWM")).split()[1]
print(seconds, peak, file=sys.stderr)
"""


def measure(code, path):
    """Seconds and peak megabytes in a fresh process, not counting the imports of modules."""
    command = [sys.executable, "-c", MEASURED.format(code), path]
    seconds, kilobytes = subprocess.run(command, capture_output=True, check=True).stderr.split()[
        -2:
    ]
    return float(seconds), int(kilobytes) / 1000


if __name__ == "__main__":
    jobs = jobs_of(three_queues(), 2_000_000)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "log.csv")
        for rows in (250_000, 1_000_000, 2_000_000):
            path.write_text(log_text(jobs[:rows]))
            runs = [(measure(OURS, path), measure(BASELINE, path)) for _ in range(3)]
            (ours, megabytes), (bare, _) = map(min, zip(*runs, strict=True))
            print(
                f"{rows:,} rows: {ours:.2f} / {bare:.2f} s = {ours / bare:.2f}; {megabytes:.0f} MB"
            )
