"""The player against a plain copy of the rules, and the tuned kernel against the player."""

import os
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

from pollgui import Breakdowns, Distribution, InputError, Project, Wheel, analyze, schedule
from pollgui.basics.progress import ignore_progress
from pollgui.methods.simulation.kernel.records import SpellKind
from pollgui.methods.simulation.outcome import Settings
from pollgui.methods.simulation.plan import make_plan
from pollgui.methods.simulation.run import play
from pollgui.methods.simulation.stages import Stages, random_schedule
from pollgui.methods.simulation.trace import trace
from pollgui.model.fill_rate import FillRate
from tests.plain_player import PlainPlayer, random_mix
from tests.systems import queue, system, three_queues


def schedule_of(model, until, seed=0):
    return random_schedule(model, make_plan(model, model.load, 1.0), seed, until)


@pytest.mark.parametrize("seed", range(80))
def test_every_order_starts_when_the_plain_rules_say(seed):
    model = random_mix(seed, random_server=False)
    orders, _ = schedule_of(model, 1500, seed)
    plain = [own[["arrival", "on_clock", "units", "work"]].tolist() for own in orders]
    for own, starts in zip(orders, PlainPlayer(model, plain).play(1000), strict=True):
        assert len(starts) > 0.5 * (own["arrival"] < 1000).sum()
        assert own["start"][: len(starts)] == approx(starts, abs=1e-6)


@pytest.mark.parametrize("seed", range(20))
def test_the_books_balance(seed):
    model = random_mix(seed)
    orders, spells = schedule_of(model, 30_000, seed)
    apart = spells[~np.isin(spells["kind"], (SpellKind.REPAIR, SpellKind.ROUND))]
    assert apart["start"] == approx([0, *apart["end"][:-1]])

    def time_in(*kinds):
        own = spells[np.isin(spells["kind"], kinds)]
        return float((own["end"] - own["start"]).sum())

    busy = time_in(SpellKind.RUN, SpellKind.CHANGEOVER)
    assert time_in(SpellKind.REPAIR) / busy == approx(1 - model.availability, abs=0.01)
    served = [own[np.isfinite(own["end"])] for own in orders]
    work = sum(own["work"].sum() for own in served)
    work += sum(
        len(o) / q.batch_size * q.batch_handling for o, q in zip(served, model.queues, strict=True)
    )
    assert time_in(SpellKind.RUN) * model.availability == approx(
        work, rel=0.02 if model.breakdowns else 1e-9
    )


@pytest.mark.parametrize("seed", range(32))
@pytest.mark.thorough
def test_the_tuned_kernel_agrees_with_the_player(seed):
    model = random_mix(seed, tuned_only=True)
    tuned = analyze(model, "simulation", precision=0.01, seed=seed)
    played = play(model, model.load, Settings(0.01, seed + 100), ignore_progress)
    margins = np.hypot(tuned.half_width, played.half_width)
    assert (abs(tuned.mean_wait - played.mean_wait) < 2 * margins).all()
    assert played.activity.switching_share == approx(tuned.switching_share, rel=0.02)
    if not model.has_fixed_round:
        assert played.activity.changeover_rates == approx(tuned.changeover_rate, rel=0.03)


@pytest.mark.parametrize("switchover", [0, 1e-6, 1e-3, 1])
@pytest.mark.thorough
def test_the_player_gives_the_exact_waits_of_a_table_however_short_its_switch_overs(switchover):
    model = three_queues(switchover=(switchover, 1)).replace(visit_order=("Q1", "Q3", "Q2", "Q3"))
    played = play(model, 0.3, Settings(0.01), ignore_progress)
    assert played.mean_wait == approx(analyze(model, "exact", 0.3).mean_wait, rel=0.02)


def test_times_that_would_drown_in_rounding_are_refused():
    model = three_queues(("globally-gated",) * 3, switchover=(1e-14, 1))
    with pytest.raises(InputError, match="too short to simulate"):
        analyze(model, "simulation")
    with pytest.raises(InputError, match="too seldom"):
        analyze(three_queues(("globally-gated",) * 3), "simulation", 1e-12)


def test_a_seed_gives_the_same_figures_on_any_number_of_threads():
    model = random_mix(1).replace(wheel=Wheel(8))
    one, three = (analyze(model, precision=0.05, threads=threads) for threads in (1, 3))
    assert one.mean_wait.tolist() == three.mean_wait.tolist()
    assert one.mean_stock().tolist() == three.mean_stock().tolist()


def test_a_longer_run_needs_no_more_room(monkeypatch):
    sizes, lay_out = [], Stages._lay_out
    monkeypatch.setattr(Stages, "_lay_out", lambda self, n: sizes.append(n) or lay_out(self, n))
    result = analyze(three_queues().replace(wheel=Wheel(40)), precision=0.001)
    assert result.simulated.customers > 1000 * sizes[0].sum()
    assert len(sizes) == 1


def test_the_picture_shows_a_wheel_resting_and_its_repairs():
    failures = Breakdowns(50, Distribution(1, 0))
    model = three_queues().replace(wheel=Wheel(100), breakdowns=failures)
    picture = trace(model, 0.5, 0, ignore_progress)
    assert picture.rounds_due == approx([0, 100], abs=1e-6)
    assert picture.idle[-1, 1] == approx(200)
    assert np.diff(picture.repairs).min() == approx(1)
    assert [visit.row for visit in picture.visits] == [0, 1, 2] * 2


def test_the_picture_of_a_million_units_shows_whole_rounds():
    model = system(
        *(queue(n, 1e4, service=(3e-5, 1), switchover=(1, 0)) for n in "AB"), wheel=Wheel(50)
    )
    picture = trace(model, model.load, 0, ignore_progress)
    assert [visit.end - visit.start for visit in picture.visits] == approx([15] * 4, rel=0.03)
    arrivals = picture.customers[0][:, 0]
    assert picture.parcel_sizes[0] * (abs(arrivals - 25) < 25).sum() == approx(5e5, rel=0.01)


def run_every_part():
    for seed in range(24):
        model = random_mix(seed, tuned_only=seed % 3 == 0)
        analyze(model, "simulation", precision=0.1).stock_for(FillRate())
        trace(model, 1.5, seed, ignore_progress)
        schedule(Project([model], "h"))
    analyze(three_queues(), "simulation", 0.001, precision=0.1).stock_for(FillRate())
    many = system(*(queue(n, 1, service=(0.2, 1), batch_size=9000) for n in "AB"), wheel=Wheel(3e4))
    analyze(many.replace(breakdowns=Breakdowns(0.3, Distribution(0.01, 1))), time_limit=1)


@pytest.mark.thorough
def test_nothing_is_read_or_written_out_of_bounds(tmp_path):
    checked = {"NUMBA_BOUNDSCHECK": "1", "NUMBA_CACHE_DIR": str(tmp_path)}
    code = "from tests.methods.test_player import run_every_part; run_every_part()"
    done = subprocess.run(
        [sys.executable, "-c", code], env=os.environ | checked, capture_output=True
    )
    assert (done.returncode, done.stderr.decode()) == (0, "")


@pytest.mark.parametrize("routing", ["priority", "skip-empty"])
def test_the_picture_follows_the_routing(routing):
    """Under priority, no lower queue is chosen while the first has had a customer for a while."""
    queues = (queue(name, 0.22, switchover=(0, 0)) for name in "ABCD")
    drawn = trace(system(*queues, routing=routing), 0.97, 1, ignore_progress)
    arrival, served_from, _ = drawn.customers[0].T
    passed_over = [
        ((arrival < visit.start) & (served_from > visit.start)).any()
        for visit in drawn.visits
        if visit.row > 0
    ]
    assert passed_over and any(passed_over) == (routing == "skip-empty")
