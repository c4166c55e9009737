import pytest
from pytest import approx

from pollgui import Changeover, InputError
from pollgui.files.queue_table_export import queues_table
from pollgui.files.table_export import to_csv, to_xlsx
from tests.logs import jobs_of, log_text
from tests.sheets import imported
from tests.systems import E, G, queue, system


def figures(model):
    times = (t for q in model.queues for t in (q.interarrival, q.service, q.switchover))
    return [x for time in times for x in (time.mean, time.scv)]


LINE = system(
    queue("White", 1 / 12, E, 1, (3, 0.25), (4, 0.1)),
    queue("=Red", 1 / 40, G, 2.25, (8, 1), (9, 0)),
)


@pytest.mark.parametrize("export", [to_csv, to_xlsx])
def test_our_own_export_comes_back(export):
    model = system(*LINE.queues, queue("7", 0.01, "limited", limit=3, cost=2.5, target_wait=90))
    project = imported(export(queues_table(model, "h"))).project
    assert (project.scenarios[0].queues, project.time_unit) == (model.queues, "h")


@pytest.mark.parametrize(
    "content",
    [
        "name,discipline,arrival rate,arrival scv,service mean,service scv,switchover mean,"
        "switchover scv\nWhite,exhaustive,1/12,1,3,0.25,4,0.1\n=Red,GATED,0.025,2.25,8,1,9,0",
        "Paint line\n\nProduct;Policy;Demand (per hour);Arrival CV;Processing time [min];"
        "Processing std dev (s);Set-up time;Setup variance\n"
        "White;Exh.;5;1;3;90;0:04:00;1,6\n=Red;G;1,5;1,5;8;480;0:09:00;0",
        "\t\tArrivals\t\tService\t\tSwitch-over\t\nQueue\tDiscipline\tMean gap\tSCV\tMean\tSCV\t"
        "Mean\tSCV\nWhite\te\t12\t1\t3\t0.25\t4\t0.1\n=Red\tg\t40\t2.25\t8\t1\t9\t0",
    ],
)
def test_queue_tables_as_people_type_them(content):
    model = imported(content).project.scenarios[0]
    assert [(q.name, q.discipline) for q in model.queues] == [("White", E), ("=Red", G)]
    assert figures(model) == approx(figures(LINE))


def test_what_is_missing_is_assumed_aloud_or_refused_in_place():
    found = imported("name,arrival rate,service mean\nA,0.1,2\nB,0.2,1")
    assert sum("No column gives" in note for note in found.notes + found.warnings) == 4
    with pytest.raises(
        InputError, match='line 3, column "service mean": the service time is missing'
    ):
        imported("name,arrival rate,service mean\nA,0.1,2\nB,0.2,\nC,0.1,1")
    with pytest.raises(InputError, match="No column gives the run rate or the service time"):
        imported("name,arrival rate\nA,0.1")


QUEUES = (
    queue("A", 1 / 12, E, 1, (3, 0.25), (2, 0.1)),
    queue("B", 1 / 25, G, 2, (4, 0.5), (3, 0.3)),
    queue("C", 1 / 40, "limited", 0.5, (5, 1), (1, 0.1), limit=2),
    queue("D", 1 / 30, E, 1, (2, 0.1), (4, 0.2)),
)


def test_a_log_gives_back_its_system_whatever_the_order_of_rows():
    jobs = sorted(jobs_of(system(*QUEUES), 30_000), key=lambda job: job[0], reverse=True)
    found = imported(log_text(jobs))
    model = found.project.scenarios[0]
    first = model.row_of("A")
    model = system(*model.queues[first:], *model.queues[:first])
    assert [(q.name, q.discipline, q.limit) for q in model.queues] == [
        (q.name, q.discipline, q.limit) for q in QUEUES
    ]
    assert figures(model) == approx(figures(system(*QUEUES)), rel=0.1)
    assert found.observed_waits == approx(found.model.mean_wait, rel=0.12)


def test_a_log_reveals_a_polling_table_and_its_changeovers():
    truth = system(
        QUEUES[0],
        QUEUES[1],
        QUEUES[3],
        visit_order=("A", "B", "A", "D"),
        changeovers=(Changeover(6, 0.1, source="A", target="D"),),
    )
    model = imported(log_text(jobs_of(truth, 20_000))).project.scenarios[0]
    assert "ABAD" in "".join(model.visit_order) * 2
    assert len(model.visit_order) == 4
    a, b, d = map(model.row_of, "ABD")
    assert [model.switchover(a, to).mean for to in (b, d)] == approx([2, 6], rel=0.05)


def test_bad_jobs_are_counted():
    text = log_text(jobs_of(system(*QUEUES[:2]), 500))
    extra = (
        text.splitlines()[5] + "\nX,A,2025-03-03 07:00:00,2025-03-03 06:00:00,2025-03-03 08:00:00\n"
    )
    notes = imported(text + extra + "Y,A,2025-03-03 07:00:00,,\n").notes
    assert notes[-3:] == [
        'Left out line 504: "started" is empty.',
        "Left out line 503: the job starts before it arrives.",
        "Left out line 502: the same job again.",
    ]


def test_promises_and_longest_runs_are_read_and_survive_our_own_export():
    heading = "Product,Demand per week,Run rate per hour,Max run time (h),Promised lead time (h)"
    model = imported(f"{heading}\nA,100,30,4,48\nB,200,20,5,24", time_unit="h").project.scenarios[0]
    assert [(q.visit_time_limit, q.target_lead_time.within) for q in model.queues] == [
        (4, 48),
        (5, 24),
    ]
    again = imported(to_csv(queues_table(model, "h")))
    assert again.project.scenarios[0].queues == model.queues
    assert not any("saved without" in warning for warning in again.warnings)
