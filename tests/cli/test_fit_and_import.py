import json

from pytest import approx

from pollgui import load


def fitted(pollgui, *words):
    found = json.loads(pollgui("fit", *words, "--format", "json").out)
    return found, [warning.partition(":")[0] for warning in found["warnings"]]


def test_geyser(pollgui, reference_data):
    found, topics = fitted(pollgui, reference_data / "data/geyser.csv", "--column", "waiting")
    assert (found["count"], found["mean"], found["scv"]) == approx((272, 70.897, 0.0368), rel=1e-3)
    assert topics == ["Serial correlation", "Two peaks"]
    assert [fit["aic"] for fit in found["fits"]] == sorted(fit["aic"] for fit in found["fits"])


def test_taxis(pollgui, reference_data):
    words = reference_data / "data/taxis.csv", "--column", "pickup"
    found, topics = fitted(pollgui, *words, "--timestamps")
    assert (found["count"], found["mean"], found["scv"]) == approx((6432, 416.56, 2.657), rel=1e-3)
    assert topics == ["Daily cycle", "No standard shape fits"]
    assert "--timestamps" in pollgui("fit", *words).err


def test_the_job_log_gives_back_its_parameters(pollgui, reference_data):
    done = pollgui(
        "import", reference_data / "data/job-log.csv", "-o", "p.json", "--time-unit", "min"
    )
    assert "observed wait" in done.out
    queues = load("p.json").scenarios[0].queues
    assert [(q.name, q.discipline) for q in queues] == [
        (n, "exhaustive") for n in ("White", "Blue", "Red")
    ]
    times = [q.time(field) for field in ("interarrival", "service", "switchover") for q in queues]
    assert [t.mean for t in times] == approx([12, 25, 40, 3, 5, 8, 4, 6, 9], rel=0.08)
    assert [t.scv for t in times] == approx([1, 2.5, 0.5, 0.25, 0.5, 1, 0.1, 0.1, 0.1], rel=0.2)


def test_an_ambiguous_date_is_named_with_its_flag(pollgui, tmp_path):
    (tmp_path / "t.csv").write_text("when\n03/04/2025\n04/04/2025\n05/04/2025\n")
    asked = pollgui("fit", "t.csv", "--timestamps")
    assert asked.status == 2
    assert 'line 2, column "when": "03/04/2025"' in asked.err
    assert "--date-order dmy" in asked.err
    assert fitted(pollgui, "t.csv", "--timestamps", "--date-order", "dmy")[0]["mean"] == 86400


def test_columns_and_units_can_be_named(pollgui, tmp_path):
    (tmp_path / "t.csv").write_text("what,a,b\nRed,2,90\n")
    words = "--map", "arrival mean=a", "--map", "service mean=b", "--unit", "a=h", "--unit", "b=s"
    pollgui("import", "t.csv", "-o", "p.json", "--time-unit", "min", *words)
    (red,) = load("p.json").scenarios[0].queues
    assert (red.name, red.interarrival.mean, red.service.mean) == ("Red", 120, 1.5)


def test_files_are_joined_doubts_go_to_standard_error_and_a_matrix_updates(pollgui, tmp_path):
    (tmp_path / "a.csv").write_text("Product,Weekly demand\nAnvil,1200\nBolt,800\n")
    (tmp_path / "b.csv").write_text("Product,Setup (min)\nBolt,45\nAnvil,30\n")
    (tmp_path / "m.csv").write_text("From,To,Minutes\nAnvil,Bolt,90\nBolt,Anvil,6\n")
    asked = pollgui("import", "a.csv", "b.csv", "-o", "p.json")
    assert (asked.status, '--set "run rate=' in asked.err) == (2, True)
    done = pollgui("import", "a.csv", "b.csv", "-o", "p.json", "--set", "run rate=40/h")
    assert "Anvil: 1200 per week, at 40 per h, 30 min to set up" in done.out
    assert done.err.startswith("Warning: ")
    assert "--calendar" in done.err
    assert pollgui("import", "m.csv", "-o", "p.json").status == 0
    project = load("p.json").in_unit("min")
    assert [time.mean for time in project.scenarios[0].switchovers] == approx([90, 6])
    assert pollgui("import", "missing.csv", "-o", "p.json").status == 2


def test_rows_of_mixed_kinds_are_all_data(pollgui, tmp_path):
    (tmp_path / "t.csv").write_text(
        "2025-05-05,15\n2025-05-06 10:00:00,16\n10:30:00,17\n11:30:00,18\n"
    )
    assert fitted(pollgui, "t.csv", "--column", "2")[0]["mean"] == 16.5
