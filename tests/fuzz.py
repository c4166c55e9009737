"""Feeds damaged input to a parser: python -m tests.fuzz TARGET [CASES] [SEED]

Each case must end in an InputError or a sound result, within a cap on time and memory.
"""

import math
import random
import re
import resource
import signal
import sys
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np

from pollgui import InputError, analyze
from pollgui.files import project_json
from pollgui.files.examples import EXAMPLES
from pollgui.files.queue_table_export import queues_table
from pollgui.files.table_export import to_csv, to_xlsx
from pollgui.files.tables.options import ReadOptions
from pollgui.files.tables.reader import read_content
from pollgui.fitting.report import fit_sample
from pollgui.importing.sample import read_sample
from pollgui.model.units import parse_time
from tests.logs import jobs_of, log_text
from tests.sheets import imported
from tests.systems import three_queues

SECONDS_A_CASE = 30
BYTES = 3 * 2**30
WORDS = r"""
0 -1 1e308 1e-308 1e15 1e-15 1e6 1e-13 NaN inf null true [] {} "" 0.999999 1,234 1.234
" ' , ; : / . e % = \ \u0000 \ud800 1:30 25:61:61 9999-99-99 0000-00-00 03/04/25 PM
٣²½１−é +01:00 gated limited Total
"""
TOKENS = [
    *WORDS.encode().split(),
    *(b"\n", b"\r", b"\t", b" ", b"", b" min", b"\x00", b"\xff\xfe"),
    *(b"9" * 400, b"[" * 3000, b"," * 3000),
]


def damaged(content, chance):
    for _ in range(chance.choice([1, 1, 2, 5])):
        words = list(re.finditer(rb"[\w.]+", content))
        start = chance.randrange(len(content) + 1)
        end = start + chance.choice([0, 1, 5, 100, 10**6])
        if words and chance.random() < 0.7:
            start, end = chance.choice(words).span()
        pieces = [chance.choice(TOKENS)] * 4 + [chance.randbytes(2), content[start:end] * 2]
        content = content[:start] + chance.choice(pieces) + content[end:]
    return content


def check_project(project):
    assert project_json.from_bytes(project_json.to_bytes(project)) == project
    for system in project.scenarios:
        for method in ("refined", "interpolation"):
            with suppress(InputError):
                waits = analyze(system, method, 0.6).mean_wait
                assert np.isfinite(waits).all()
                assert (waits >= 0).all()


def project(content):
    check_project(project_json.from_bytes(content))


def number(content):
    assert math.isfinite(parse_time(content.decode(errors="replace"), "min"))


def table(content):
    with suppress(InputError):
        check_project(imported(content).project)
    read = read_content(content, ReadOptions())
    last = len(read.headers) - 1
    report = fit_sample(read_sample(read, last, timestamps=read.kinds[last] == "date").sample)
    assert all(math.isfinite(fit.aic) for fit in report.fits)


def samples(target):
    if target is project:
        every_field = Path(__file__).parent / "data" / "version-1.pollgui.json"
        return [path.read_bytes() for path in (every_field, *EXAMPLES.values())]
    if target is number:
        return [b"1,234.5", b"5e-4", b"1/3", b"1:30:00", b"1h 30min"]
    queues = queues_table(three_queues(), "min")
    log = log_text(jobs_of(three_queues(), 40))
    return [to_csv(queues).encode(), to_xlsx(queues), log.encode(), b"a;t\nx;1,5\ny;2,25\nz;7\n"]


def main(name, cases=2000, seed=0):
    target, chance = (
        {"project": project, "number": number, "table": table}[name],
        random.Random(seed),
    )
    starts, accepted = samples(target), 0
    warnings.simplefilter("error", RuntimeWarning)
    resource.setrlimit(resource.RLIMIT_DATA, (BYTES, BYTES))
    for _ in range(cases):
        content = damaged(chance.choice(starts), chance)
        signal.alarm(SECONDS_A_CASE)
        try:
            target(content)
            accepted += 1
        except InputError as error:
            assert 0 < len(str(error)) < 1000, content[:3000]
        except BaseException as error:
            error.add_note(f"Input: {content[:3000]!r}")
            raise
    print(accepted)


if __name__ == "__main__":
    main(sys.argv[1], *map(int, sys.argv[2:]))
