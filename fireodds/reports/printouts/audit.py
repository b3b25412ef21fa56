"""The second calculation in words, for the terminal and the report."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fireodds.base.inputs import with_unit
from fireodds.reports import wording
from fireodds.reports.terminal import table, text_of

if TYPE_CHECKING:
    from fireodds.engine.results.audit import Audit, Comparison

NOT_COMPARED = (
    "Other outputs, such as the time to failure, the check at 20 °C and the tabulated periods, are not compared."
)
QUALIFIER = "a second calculation does not confirm this result"


def audit_text(found: Audit) -> str:
    paragraphs = [[found["title"]] if found["title"] else [], [outcome(found)], list(table(rows(found), left=2))]
    paragraphs.append([NOT_COMPARED])
    return text_of(paragraphs, found["warnings"])


def outcome(found: Audit) -> str:
    """In one line."""
    subject = f"A second calculation of {_extent(found)} by other solvers"
    if found["agrees"]:
        return f"{subject} agrees with this result."
    differences = [
        f"the {wording.label(name)} is {_amount(one['plain'], one)} where the result has {_amount(one['stored'], one)}"
        for name, one in found["outputs"].items()
        if not one["agrees"]
    ]
    if not differences:
        return f"{subject} could not be completed, so this result is not confirmed."
    return f"{subject} DISAGREES with this result: {', and '.join(differences)}. Do not rely on it."


def rows(found: Audit) -> list[list[str]]:
    """For each output, the sample whose difference is the largest beside its tolerance."""
    body = [
        [
            wording.capitalised(wording.label(name)),
            _place(one),
            _amount(one["stored"], one),
            _amount(one["plain"], one),
            _difference(one["largest_difference"], one),
            _difference(one["tolerance"], one),
            "yes" if one["agrees"] else "NO",
        ]
        for name, one in found["outputs"].items()
    ]
    return [["Output", "Sample that differs most", "Stored", "Second", "Difference", "Tolerance", "Agrees"], *body]


def _extent(found: Audit) -> str:
    samples = "1 sample" if found["samples"] == 1 else f"{found['samples']:,} samples"
    if found["all_cases"] == 1:
        return samples
    return f"{samples} from {found['cases']:,} of the {found['all_cases']:,} cases"


def _place(comparison: Comparison) -> str:
    sample = "design case" if comparison["sample"] is None else f"number {comparison['sample']}"
    return ", ".join([sample, *(f"{key} = {wording.number(own)}" for key, own in comparison["parameters"].items())])


def _amount(value: float, comparison: Comparison) -> str:
    return with_unit(wording.number(value), comparison["unit"])


def _difference(value: float, comparison: Comparison) -> str:
    return with_unit(wording.number(value, 2), comparison["unit"].replace("°C", "K"))
