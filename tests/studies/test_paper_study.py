import csv

import numpy as np
from pytest import approx

from pollgui.methods.simulation.outcome import Settings
from pollgui.model.progress import ignore_progress
from pollgui.studies.paper.measurements import measure
from pollgui.studies.paper.study import run_study
from pollgui.studies.paper.testbed import Case, cases


def test_poisson_tables_agree_to_the_printed_digit():
    study = run_study(Settings(), poisson_only=True)
    compared = [table for table in study.tables if table.published]
    assert len(compared) == 6
    for table in compared:
        assert np.round(table.ours, 2).tolist() == table.published, table.title
    assert study.exact_systems == 193


def reference_waits(folder):
    """Mean wait and standard error by (case, queue number)."""
    with (folder / "reference/testbed.csv").open() as file:
        rows = list(csv.reader(file))[1:]
    return {
        (Case(row[0], *map(float, row[1:9])), int(row[9])): (float(row[10]), float(row[11]))
        for row in rows
    }


def test_a_sample_of_the_test_bed_agrees_with_independent_results(reference_data):
    reference = reference_waits(reference_data)
    sample = cases(["exhaustive", "gated"])[::67]
    columns = measure(sample, Settings(0.01, time_limit=300), ignore_progress).columns
    keys = zip(columns["case"], columns["queue"], strict=True)
    theirs, their_error = np.array([reference[sample[at], queue] for at, queue in keys]).T
    exact = columns["scv_arrival"] == 1
    assert columns["truth"][exact] == approx(theirs[exact], rel=1e-5)
    noise = np.hypot(their_error, columns["half_width"] / 1.96)
    scores = (columns["truth"] - theirs)[~exact] / noise[~exact]
    assert 0.6 < np.sqrt(np.mean(scores**2)) < 1.3
