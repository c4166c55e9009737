"""Scores the import on files whose models are known: python -m tests.corpus [FOLDER] [CASE...]

Each case is a folder with its files and an expected.json, as in tests/corpus/cases.
"""

import sys
from collections import Counter
from pathlib import Path

from tests.corpus.scoring import CASES, MOST_ANSWERS, Case


def main(folder=CASES, *wanted):
    tally = Counter()
    for path in sorted(Path(folder).glob("*/expected.json")):
        if wanted and not path.parent.name.startswith(wanted):
            continue
        case = Case(path.parent)
        answers, is_silent = case.answers_needed(), case.is_wrong_in_silence()
        if not case.is_usable:
            verdict = "refused" if case.first.imported is None else "imported with warnings"
        else:
            verdict = "not right" if answers is None else f"right after {len(answers)} answers"
        verdict = "WRONG IN SILENCE" if is_silent else verdict
        tally[("usable, " if case.is_usable else "unusable, ") + verdict] += 1
        how = " ".join(answer.as_flag for answer in answers or ()) or case.first.refusal
        print(f"{path.parent.name}: {verdict}. {how}"[:250], flush=True)
    print(f"\nWith at most {MOST_ANSWERS} answers, in the order in which they are asked:")
    for verdict, count in sorted(tally.items()):
        print(f"{count:4} {verdict}")


if __name__ == "__main__":
    main(*sys.argv[1:])
