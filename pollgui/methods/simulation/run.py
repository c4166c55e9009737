"""Simulate until every mean wait is precise enough, or time is up."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import brief, percent
from pollgui.basics.progress import Progress
from pollgui.methods.formulas.moments import Moments
from pollgui.methods.simulation.adequacy import Adequacy
from pollgui.methods.simulation.compilation import part_for
from pollgui.methods.simulation.estimate import Estimate
from pollgui.methods.simulation.growth import Growth
from pollgui.methods.simulation.lanes import LANES
from pollgui.methods.simulation.lengthening import Lengthening
from pollgui.methods.simulation.outcome import Settings, Simulated
from pollgui.methods.simulation.plan import make_plan
from pollgui.methods.simulation.played_lanes import PlayedLanes
from pollgui.methods.simulation.tails import Histograms, SimulatedSpread
from pollgui.methods.simulation.tuned_lanes import TunedLanes
from pollgui.model.pace import longest_planned_wait, times_between_runs
from pollgui.model.parcels import in_parcels, parcel_sizes
from pollgui.model.stability import Unstable, has_known_bound, wheel_falls_behind
from pollgui.model.system import System

Watcher = Callable[[Simulated], object]

_MOST_WAITS_IN_A_GAP = 1e7
_RELAXATIONS_FOR_TAILS = 40
_CHEAP_CUSTOMERS = 800_000
_HIGHEST_CORRELATION = 0.3
_MOST_GROWTH_BETWEEN_ESTIMATES = 6
_SECONDS_BETWEEN_SHOWINGS = 0.1
_UNSEEN_SHARE_OF_MARGIN = 0.25
_SHARE_OF_A_HEAVY_TAIL = 0.01


def simulate(
    system: System,
    load: float,
    settings: Settings,
    progress: Progress,
    watch: Watcher | None = None,
) -> Simulated:
    """By the tuned kernel if that covers the system, and else by the player."""
    if part_for(system) == "tuned":
        return _Run(system, load, settings, progress, TunedLanes).to_the_end(watch)
    waits = (1 - load * system.load_shares) * times_between_runs(system, load) / 2
    while True:
        sizes = parcel_sizes(system, load, waits, settings.precision)
        outcome = play(in_parcels(system, sizes), load, settings, progress, watch)
        if max(sizes) == 1 or (outcome.mean_wait >= waits / 2).all():
            return outcome
        # The waits are far shorter than was guessed, so the parcels were too large.
        waits = np.minimum(waits, outcome.mean_wait / 2)


def play(
    system: System,
    load: float,
    settings: Settings,
    progress: Progress,
    watch: Watcher | None = None,
) -> Simulated:
    """By the player, order by order."""
    run = _Run(system, load, settings, progress, PlayedLanes)
    # The player's clock is never set back, so times far shorter than a gap drown in its rounding.
    shortest = system.load / load / system.arrival_rates.sum() / _MOST_WAITS_IN_A_GAP
    if run.wait_unit < shortest:
        raise InputError("Customers come too seldom to simulate this scenario; raise the load")
    if system.has_fixed_round and 0 < system.total_switchover < shortest:
        raise InputError("The switch-overs are too short to simulate here; set them to 0")
    return run.to_the_end(watch)


class _Run:
    def __init__(
        self,
        system: System,
        load: float,
        settings: Settings,
        progress: Progress,
        kind: type[TunedLanes | PlayedLanes],
    ) -> None:
        m = Moments.of(system)
        self._system, self._load, self._settings = system, load, settings
        self.wait_unit = (m.residual_switchover + load * m.overall_residual_service) / (1 - load)
        self.wait_unit += longest_planned_wait(system, load)
        plan = make_plan(system, load, self.wait_unit)
        self.lanes = kind(system, plan, settings.seed, settings.threads)
        self._adequacy = Adequacy(m, load)
        self._growth = (
            None if has_known_bound(system) else Growth(system.names, load, self._adequacy.endless)
        )
        self._run = Lengthening(self.lanes, self._adequacy, self._growth, settings, progress)
        self._shown = -np.inf

    def to_the_end(self, watch: Watcher | None) -> Simulated:
        with self.lanes.pool:
            outcome = self._find_means(watch)
            if self._settings.tail_precision is None:
                return outcome
            return self._sharpen_tails(outcome, self._settings.tail_precision, watch)

    def _find_means(self, watch: Watcher | None) -> Simulated:
        """Watching has no say in how long the run gets, so that a seed gives the same digits."""
        lanes, settings = self.lanes, self._settings
        self._run.begin()
        while True:
            found, length, trusted = self._so_far()
            if length >= 1:
                self._refuse_a_wheel_that_falls_behind()
            reached = _relative_half_width(found)
            unseen, _ = self._adequacy.unseen(LANES * lanes.duration)
            length = min(length, self._length_for_tails)
            if found and trusted and length >= 1 and reached <= settings.precision:
                if unseen <= _UNSEEN_SHARE_OF_MARGIN * settings.precision:
                    return self._outcome(found, None)
                if self._tail_is_out_of_reach():
                    return self._outcome(found, self._heavy_tail())
            self._run.done = max(
                self._run.done, min(length, (settings.precision / max(reached, 1e-9)) ** 2, 0.99)
            )
            needed = max(1 / max(length, 1e-9), (reached / settings.precision) ** 2)
            # A little short of the need, since that is itself an estimate.
            factor = min(
                max(0.85 * needed, 1.05 if trusted else 1.25),
                _MOST_GROWTH_BETWEEN_ESTIMATES if trusted else 3,
            )
            if not self._run.grow(factor, partial(self._show_if_due, watch)):
                return self._cut_short()

    def _so_far(self) -> tuple[Estimate | None, float, bool]:
        """The estimate, the run's length as a multiple of the least, and whether it has settled."""
        found = self.lanes.estimate() if self.lanes.kept_customers.all() else None
        length = self._run.length(found.mean if found else None)
        trusted = bool(found and length >= 1 and found.correlation.max() < _HIGHEST_CORRELATION)
        return found, length, trusted

    def _show_if_due(self, watch: Watcher | None) -> None:
        if not watch or self._run.seconds - self._shown < _SECONDS_BETWEEN_SHOWINGS:
            return
        found, _, trusted = self._so_far()
        if found and (trusted or self._may_show_early()):
            watch(replace(self._outcome(found, None, trusted), is_final=False))
        self._shown = self._run.seconds if found else self._shown

    def _sharpen_tails(self, outcome: Simulated, wanted: float, watch: Watcher | None) -> Simulated:
        """Go on until every queue's 95th percentile is precise too. The means stay as they are."""
        in_time, shown = self._run.seconds < self._settings.time_limit, -np.inf
        while (reached := _tail_precision(outcome)) > wanted and in_time:
            if watch and self._run.seconds - shown > 3 * _SECONDS_BETWEEN_SHOWINGS:
                watch(outcome)
                shown = self._run.seconds
            self._run.done = min((wanted / reached) ** 2, 0.99)
            in_time = self._run.grow(min(max((reached / wanted) ** 2, 1.3), 3))
            longer = self._outcome(self.lanes.estimate(), None)
            outcome = replace(outcome, histograms=longer.histograms, seconds=longer.seconds)
        if reached <= wanted or outcome.shortfall:
            return outcome
        shortfall = (
            f"The time limit of {brief(self._settings.time_limit)} s came first: the 95th "
            f"percentiles reached ±{percent(reached)}, not ±{brief(100 * wanted)}%."
        )
        return replace(outcome, shortfall=shortfall)

    def _may_show_early(self) -> bool:
        """A run that has not settled gives a rough figure, unless a queue may be unstable."""
        return self._growth is None or not self._growth.is_suspected

    def _refuse_a_wheel_that_falls_behind(self) -> None:
        """Only a run can tell for a wheel that skips queues."""
        wheel, needed = self._system.wheel, self.lanes.saturated_period
        if wheel and needed and self._system.routing != "fixed":
            raise Unstable(wheel_falls_behind(wheel.period, max(needed, wheel.period), self._load))

    @property
    def _length_for_tails(self) -> float:
        """In heavy traffic the means are precise before long waits have shown, if that is cheap."""
        relaxations = self.lanes.duration / (
            _RELAXATIONS_FOR_TAILS * self._adequacy.relaxation + 1e-300
        )
        return max(relaxations, self.lanes.customers / _CHEAP_CUSTOMERS)

    def _tail_is_out_of_reach(self) -> bool:
        """Whether even all the time that is left would not show enough of a heavy tail."""
        if self.lanes.customers < _CHEAP_CUSTOMERS:  # So short a run says little about its speed.
            return False
        longest = LANES * self.lanes.duration * self._settings.time_limit / self._run.seconds
        return (
            self._adequacy.unseen(longest / 4)[0]
            > _UNSEEN_SHARE_OF_MARGIN * self._settings.precision
        )

    def _heavy_tail(self) -> str | None:
        share, name = self._adequacy.unseen(LANES * self.lanes.duration)
        if share <= self._settings.precision:
            return None
        if share < _SHARE_OF_A_HEAVY_TAIL:
            return (
                f"The margins were widened by {brief(100 * share, 2)}% for values of {name} that "
                "are too rare to turn up."
            )
        return (
            f"The tail of {name} is too heavy to simulate well: values too rare to turn up cause "
            f"about {percent(share, 0)} of the waiting. The margins were widened by that."
        )

    def _cut_short(self) -> Simulated:
        lanes, limit = self.lanes, brief(self._settings.time_limit)
        found, _, trusted = self._so_far()
        self._refuse_a_wheel_that_falls_behind()
        if self._growth and not trusted:
            self._growth.refuse_if_unsettled()
        if found is None:
            raise InputError(
                f"The time limit of {limit} s came before any customer of "
                f"{self._system.names[lanes.kept_customers.argmin()]} was served; allow more time"
            )
        reached, wanted = (
            percent(_relative_half_width(found), 2),
            brief(100 * self._settings.precision),
        )
        shortfall = f"The time limit of {limit} s came first: " + (
            f"the simulation reached ±{reached}, not ±{wanted}%."
            if trusted
            else f"the run was too short for this system to settle, so its error may well exceed "
            f"the ±{reached} that it shows."
        )
        return self._outcome(
            found, " ".join(filter(None, [shortfall, self._heavy_tail()])), trusted
        )

    def _outcome(self, found: Estimate, shortfall: str | None, trusted: bool = True) -> Simulated:
        unseen, _ = self._adequacy.unseen(LANES * self.lanes.duration)
        matters = unseen > _UNSEEN_SHARE_OF_MARGIN * self._settings.precision
        half_width = found.half_width + matters * unseen * found.mean
        return Simulated(
            found.mean,
            half_width,
            Histograms(self.lanes.histograms, self.wait_unit, found.mean, half_width, self._system),
            self.lanes.customers,
            self._run.seconds,
            shortfall,
            self.lanes.activity,
            trusted,
        )


def _tail_precision(outcome: Simulated) -> float:
    """A percentile of about 0 is measured against the mean wait."""
    waits = SimulatedSpread(outcome.histograms)
    sizes = np.maximum(waits.percentile(95), outcome.mean_wait).clip(1e-300)
    return float((waits.percentile_half_width(95) / sizes).max())


def _relative_half_width(found: Estimate | None) -> float:
    if found is None:
        return np.inf
    return float((found.half_width / np.maximum(found.mean, 1e-300)).max())
