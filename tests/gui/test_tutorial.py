import pytest
from pytest import approx

from tests.screenshots import DOCS, follow_tutorial


@pytest.mark.thorough
def test_the_tutorial_can_be_followed(user):
    shown = []
    follow_tutorial(user, lambda name, widget: shown.append(name))
    assert sorted([*shown, "report"]) == sorted(path.stem for path in DOCS.glob("images/*.png"))
    imported, recommended, peak = user.window.document.project.scenarios
    assert (imported.routing, imported.availability) == ("skip-empty", approx(0.92))
    assert imported.queues[-1].target_lead_time.within == 14 * 24
    assert recommended.wheel.period == peak.wheel.period == 80
    assert peak.load > 1.15 * imported.load
