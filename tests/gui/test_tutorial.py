from pytest import approx

from tests.gui.driver import click
from tests.screenshots import DOCS, follow_tutorial


def test_the_tutorial_can_be_followed(user):
    click(user.window.results.check)
    shown = []
    follow_tutorial(user, lambda name, widget: shown.append(name))
    assert sorted([*shown, "report"]) == sorted(path.stem for path in DOCS.glob("images/*.png"))
    imported, recommended = user.window.document.project.scenarios
    caps = imported.queues[0]
    assert (caps.interarrival.mean, caps.service.family) == (approx(80 / 50), "lognormal")
    assert (caps.target_lead_time.within, imported.availability) == (24, approx(0.92))
    assert recommended.total_switchover * 0.92 == approx((20 + 50 + 30 + 45) / 60)
