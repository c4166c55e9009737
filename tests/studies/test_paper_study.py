import numpy as np
import pytest
from pytest import approx

from pollgui.basics.progress import ignore_progress
from pollgui.methods.simulation.outcome import Settings
from pollgui.studies.paper.measurements import measure
from pollgui.studies.paper.study import run_study
from pollgui.studies.paper.testbed import cases
from tests.benchmarks.study import reference_for, standard_scores


@pytest.mark.thorough
def test_poisson_tables_agree_to_the_printed_digit():
    study = run_study(Settings(), poisson_only=True)
    compared = [table for table in study.tables if table.published]
    assert len(compared) == 6
    for table in compared:
        assert np.round(table.ours, 2).tolist() == table.published, table.title
    assert study.exact_systems == 193


@pytest.mark.thorough
def test_a_sample_of_the_test_bed_agrees_with_independent_results(reference_data):
    sample = cases(["exhaustive", "gated"])[::67]
    columns = measure(sample, Settings(0.01, time_limit=300), ignore_progress).columns
    theirs, their_error = reference_for(columns, reference_data / "reference/testbed.csv")
    exact = columns["scv_arrival"] == 1
    assert columns["truth"][exact] == approx(theirs[exact], rel=1e-5)
    assert 0.6 < np.sqrt(np.mean(standard_scores(columns, theirs, their_error) ** 2)) < 1.3
