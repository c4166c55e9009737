"""What every later release must keep. Add to these tests; never change what they hold."""

import inspect
import json
from pathlib import Path

import pytest
from pytest import approx

import pollgui
from pollgui.cli.main import main
from pollgui.files.project_json import schema, to_bytes

VERSION_1 = Path(__file__).parent / "data" / "version-1.pollgui.json"

VERSION_2 = VERSION_1.with_name("version-2.pollgui.json")
VERSION_3 = VERSION_1.with_name("version-3.pollgui.json")
SIGNATURES = {
    "Wheel": "period rounds",
    "load": "path",
    "replay": "source files scenarios start add map",
    "schedule": "source path scenario history start weeks",
    "move_product": "project product source target",
    "save": "project path",
    "analyze": "system method load precision seed time_limit threads",
    "Distribution": "mean scv family peak data",
    "Changeover": "mean scv family peak data source target",
    "Queue": "name discipline interarrival service switchover limit cost target_wait color "
    "batch_size batch_handling",
    "System": "name queues visit_order changeovers",
    "Project": "scenarios time_unit",
}
RESULT = (
    "system method load queues mean_wait mean_sojourn mean_queue_length arrival_rate queue_load "
    "overall_wait waiting_cost missed_targets mean_cycle mean_visit mean_intervisit k0 k1 k2 "
    "half_width warning wait_percentile chance_of_waiting_longer"
)
SIMULATION = "--precision --seed --time-limit"
READING = "--decimal --date-order --clock --encoding --separator --sheet --leave-out-gaps"
FLAGS = {
    "analyze": f"--scenario --method --load --format --output --details --longer-than {SIMULATION}",
    "plot": f"--scenario --method --load --output --measure --kind --compare {SIMULATION}",
    "fit": f"--column --timestamps --unit --format {READING}",
    "import": f"--output --time-unit --kind --map --unit {READING}",
    "sweep": f"--scenario --vary --sensitivity --format --output {SIMULATION}",
    "optimize": f"--scenario --over --output --max-visits --max-batch {SIMULATION}",
    "report": f"--scenario --output {SIMULATION}",
    "replay": "--scenario --summary --by-month --from --add --add-peak --map --format --output",
    "schedule": "--scenario --history --from --weeks --format --output",
    "move": "--from --to --output",
    "study": f"--poisson-only --output {SIMULATION}",
}


def test_a_version_1_project_opens_whole():
    project = pollgui.load(VERSION_1)
    assert (
        json.loads(to_bytes(project))["scenarios"]
        == json.loads(VERSION_1.read_bytes())["scenarios"]
    )
    full, plain = project.scenarios
    assert (project.time_unit, full.total_switchover) == ("min", 4 + 15 + 4 + 2 + 0)
    assert full.load == approx(3 / 12 + 8 / 40 + 2 / 25 + 1.5 / 30)
    assert (pollgui.analyze(full, precision=0.05).mean_wait > 0).all()
    assert pollgui.analyze(plain).mean_wait == approx([2])


def test_a_version_2_project_opens_whole_and_each_keeps_its_version():
    for path in (VERSION_1, VERSION_2):
        assert json.loads(to_bytes(pollgui.load(path))) == json.loads(path.read_bytes())
    plant = pollgui.load(VERSION_2).scenarios[0]
    assert (plant.load, plant.calendar.hours) == approx((0.45 / 0.9, 16))
    assert [time.mean for time in plant.switchovers] == [0.75, 0.5]


def test_a_version_3_project_opens_whole():
    project = pollgui.load(VERSION_3)
    assert json.loads(to_bytes(project)) == json.loads(VERSION_3.read_bytes())
    wheel, tanks = project.scenarios
    assert [time.mean for time in wheel.switchovers] == [0.25, 1.5, 2, 0.25, 0.25]
    assert (wheel.wheel.period, tanks.queues[0].minimum_run) == (40, 300)


def test_those_projects_use_every_field_and_family():
    text = "".join(path.read_text("utf-8") for path in (VERSION_1, VERSION_2, VERSION_3))
    definitions = schema()["$defs"]
    families = definitions["Distribution"]["properties"]["family"]["anyOf"][0]["enum"]
    fields = [key for kind in definitions.values() for key in kind["properties"]]
    assert [word for word in (*fields, *families) if f'"{word}"' not in text] == []


@pytest.mark.parametrize("name", SIGNATURES)
def test_functions_and_classes_keep_their_arguments(name):
    wanted = SIGNATURES[name].split()
    assert name in pollgui.__all__
    assert list(inspect.signature(getattr(pollgui, name)).parameters)[: len(wanted)] == wanted


def test_a_result_keeps_its_attributes():
    result = pollgui.analyze(pollgui.load(VERSION_1).scenarios[1])
    assert [name for name in RESULT.split() if not hasattr(result, name)] == []


@pytest.mark.parametrize("command", FLAGS)
def test_commands_keep_their_flags(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert set(FLAGS[command].split()) <= set(capsys.readouterr().out.split())
