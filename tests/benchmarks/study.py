"""The whole study, timed: python -m tests.benchmarks.study [REFERENCE.csv]

The optional file holds independent results for the test bed, to compare ours with.
"""

import csv
import sys
import time
from itertools import product
from pathlib import Path

import numpy as np

from pollgui.methods.simulation.outcome import Settings
from pollgui.studies.paper.study import PRECISION, run_study
from pollgui.studies.paper.testbed import USUAL_SCVS, Case


def reference_for(columns, path):
    """The file's mean waits and standard errors, for the rows of our measurements."""
    with path.open() as file:
        rows = list(csv.reader(file))[1:]
    known = {(row[0], *map(float, row[1:10])): (float(row[10]), float(row[11])) for row in rows}
    keys = zip(*(columns[name].tolist() for name in (*Case._fields, "queue")), strict=True)
    return np.array([known[key] for key in keys]).T


def standard_scores(columns, theirs, their_error):
    simulated = columns["scv_arrival"] != 1
    noise = np.hypot(their_error, columns["half_width"] / 1.96)
    return (columns["truth"] - theirs)[simulated] / noise[simulated]


if __name__ == "__main__":
    start = time.perf_counter()
    study = run_study(Settings(PRECISION))
    print(f"{time.perf_counter() - start:.0f} s", *study.remarks, sep="\n")
    for table in study.tables:
        print(table.title, *table.texts(), sep="\n")
    for path in sys.argv[1:]:
        columns = study.measurements.where(scv_service=USUAL_SCVS).columns
        theirs, their_error = reference_for(columns, Path(path))
        for discipline, method in product(("exhaustive", "gated"), ("interpolation", "refined")):
            rows = (columns["discipline"] == discipline) & (columns["scv_arrival"] != 1)
            error = abs(columns[method] / theirs - 1)[rows]
            print(f"{discipline}, {method}: mean {error.mean():.2%}, largest {error.max():.1%}")
        scores = standard_scores(columns, theirs, their_error)
        print(f"{len(scores)} standard scores: mean {scores.mean():.2f}, spread {scores.std():.2f}")
        print(f"within ±1.96: {np.mean(abs(scores) < 1.96):.1%}; largest {abs(scores).max():.1f}")
