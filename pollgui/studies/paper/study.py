"""Each of the paper's accuracy tables, beside the published figures."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np

from pollgui.basics.numbers import localized
from pollgui.basics.progress import Progress, ignore_progress
from pollgui.methods.registry import METHODS, PAPER
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.disciplines import Discipline
from pollgui.studies.paper import published, testbed
from pollgui.studies.paper.measurements import Measurements, measure
from pollgui.studies.paper.published import Figures

PRECISION = 0.005
_DISCIPLINES: tuple[Discipline, ...] = ("exhaustive", "gated")
_BIN_WIDTH = 5

Groups = Mapping[str, Mapping[str, object]]
_ALL: Groups = {"mean": {}}
_BY_LOAD: Groups = {f"load {load}": {"load": load} for load in testbed.LOADS}
_BY_SCV: Groups = {f"SCV {scv:g}": {"scv_arrival": scv} for scv in testbed.ARRIVAL_SCVS}
_BY_IMBALANCE: Groups = {
    f"A {a}, B {b}": {"imbalance_arrival": a, "imbalance_service": b}
    for a, b in product(testbed.RATIOS, repeat=2)
}


@dataclass(frozen=True)
class Comparison:
    """A table with a row for each number of queues."""

    title: str
    columns: list[str]
    ours: Figures
    published: Figures | None
    exact: bool
    """Whether no simulation went into it."""

    def texts(self) -> list[list[str]]:
        """Rows of "ours (published)"."""
        return [
            [f"{size} queues", *(self._text(row, at) for at in range(len(self.columns)))]
            for row, size in enumerate(testbed.SIZES)
        ]

    def _text(self, row: int, at: int) -> str:
        beside = f" ({self.published[row][at]:.2f})" if self.published else ""
        return localized(f"{self.ours[row][at]:.2f}{beside}")


@dataclass(frozen=True)
class Study:
    measurements: Measurements
    tables: list[Comparison]
    exact_systems: int
    """For how many exhaustive systems the formula is exact."""

    @property
    def remarks(self) -> list[str]:
        short = len(set(self.measurements.where(cut_short=1).columns["case"]))
        return [
            "Errors of the mean wait, in per cent; the paper's figures are in brackets.",
            f"The formula is exact for {self.exact_systems} exhaustive systems "
            f"({published.EXACT_SYSTEMS}).",
            *([f"The time limit cut {short} simulations short."] if short else []),
        ]


def run_study(
    settings: Settings, poisson_only: bool = False, progress: Progress = ignore_progress
) -> Study:
    cases = testbed.cases(["exhaustive"], [1.0], testbed.HIGH_SCVS)
    cases += testbed.cases(_DISCIPLINES, [1.0] if poisson_only else testbed.ARRIVAL_SCVS)
    measured = measure(cases, settings, progress)
    usual = measured.where(scv_service=testbed.USUAL_SCVS)
    tables = list(_poisson_tables(usual, measured.where(scv_service=testbed.HIGH_SCVS)))
    if not poisson_only:
        tables += [*_simulated_tables(usual), *_refined_tables(usual)]
    poisson = usual.where(discipline="exhaustive", scv_arrival=1)
    case, inexact = poisson.columns["case"], poisson.errors(PAPER) > 1e-7
    return Study(measured, tables, len(set(case) - set(case[inexact])))


def _poisson_tables(usual: Measurements, high: Measurements) -> Iterator[Comparison]:
    for discipline in _DISCIPLINES:
        yield _means(
            f"Poisson arrivals, {discipline}: mean error",
            usual.where(discipline=discipline, scv_arrival=1),
            _ALL,
            [row[1:2] for row in published.BY_ARRIVAL_SCV[discipline]],
        )
    exhaustive = usual.where(discipline="exhaustive", scv_arrival=1)
    yield _bins("Poisson arrivals, exhaustive", exhaustive, published.BINS["poisson"])
    title = "Poisson arrivals, exhaustive, conservation-law method"
    yield _bins(title, exhaustive, published.BINS["pcl"], "pcl")
    title = "Poisson arrivals, service and switch-over SCVs 2 and 10"
    yield _bins(title, high, published.BINS["high variability"])
    yield _means(f"{title}: mean error", high, _ALL, published.MEANS["high variability"])


def _simulated_tables(usual: Measurements) -> Iterator[Comparison]:
    for discipline in _DISCIPLINES:
        rows, name = usual.where(discipline=discipline), discipline.title()
        yield _bins(name, rows, published.BINS[discipline])
        for by, groups, figures in (
            ("", _ALL, published.MEANS),
            (" by load", _BY_LOAD, published.BY_LOAD),
            (" by arrival SCV", _BY_SCV, published.BY_ARRIVAL_SCV),
            (
                " by imbalance of arrivals (A) and service (B)",
                _BY_IMBALANCE,
                published.BY_IMBALANCE,
            ),
        ):
            yield _means(f"{name}: mean error{by}", rows, groups, figures[discipline])
    rows = usual.where(discipline="exhaustive")
    for method in ("heavy-traffic", "large-switchover", "light-traffic"):
        title = f"Exhaustive, {METHODS[method].label.lower()} alone: mean error by load"
        yield _means(title, rows, _BY_LOAD, published.BY_LOAD[method], method)


def _refined_tables(usual: Measurements) -> Iterator[Comparison]:
    def figures(part: Measurements) -> list[float]:
        errors = part.errors(PAPER), part.errors("refined")
        return [float(summary(each)) for summary in (np.mean, np.max) for each in errors]

    columns = ["mean, paper", "mean, refined", "largest, paper", "largest, refined"]
    for discipline in _DISCIPLINES:
        rows = usual.where(discipline=discipline, scv_arrival=(0.25, 2.0))
        title = f"{discipline.title()}, not Poisson: the refined method beside the paper's formula"
        yield _table(title, columns, rows, figures, None)


def _means(
    title: str, rows: Measurements, groups: Groups, figures: Figures, method: str = PAPER
) -> Comparison:
    def means(part: Measurements) -> list[float]:
        return [float(part.where(**wanted).errors(method).mean()) for wanted in groups.values()]

    return _table(title, list(groups), rows, means, figures)


def _bins(title: str, rows: Measurements, figures: Figures, method: str = PAPER) -> Comparison:
    starts = range(0, _BIN_WIDTH * len(figures[0]), _BIN_WIDTH)

    def shares(part: Measurements) -> list[float]:
        floors = part.errors(method) // _BIN_WIDTH * _BIN_WIDTH
        return [100 * float(np.mean(floors == start)) for start in starts]

    columns = [f"{start}–{start + _BIN_WIDTH}%" for start in starts]
    return _table(f"{title}: share of queues by size of error", columns, rows, shares, figures)


def _table(
    title: str,
    columns: list[str],
    rows: Measurements,
    summarise: Callable[[Measurements], list[float]],
    figures: Figures | None,
) -> Comparison:
    ours = [summarise(rows.where(queues=size)) for size in testbed.SIZES]
    return Comparison(title, columns, ours, figures, exact=not rows.columns["half_width"].any())
