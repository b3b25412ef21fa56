"""The verification cases as a table, and as plain text."""

from fireodds.base.inputs import with_unit
from fireodds.reports.terminal import table, text_of
from fireodds.reports.wording import number
from fireodds.verification.case import Outcome, Verification


def verification_rows(cases: list[Outcome]) -> tuple[list[list[str]], list[str]]:
    """A table of the cases with its header first, and the sources that it numbers."""
    sources = list(dict.fromkeys(case["source"] for case in cases))
    rows = [["Case", "reference", "result", "tolerance", "source", "trust", "verdict"]]
    for case in cases:
        values = [
            number(case["reference"], 7),
            number(case["result"], 6),
            with_unit(number(case["tolerance"], 2), case["unit"]),
        ]
        rows.append(
            [
                case["name"],
                *values,
                f"[{sources.index(case['source']) + 1}]",
                case["trust"],
                "ok" if case["passed"] else "MISSED",
            ]
        )
    return rows, [f"[{place}] {source}" for place, source in enumerate(sources, 1)]


def verification_text(outcome: Verification) -> str:
    rows, sources = verification_rows(outcome["cases"])
    missed = sum(not case["passed"] for case in outcome["cases"])
    ending = [
        f"{len(outcome['cases']) - missed} cases passed, {missed} missed. Of several values, the one nearest "
        f"to a miss is shown."
    ]
    errors = [f"{case['name']}: {case['error']}" for case in outcome["cases"] if case["error"]]
    return text_of([list(table(rows)), sources, ending], errors)
