"""The outcome of sizing as plain text."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from fireodds.reports import wording
from fireodds.reports.terminal import table, text_of

if TYPE_CHECKING:
    from fireodds.engine.estimators.sizing import Size, SizedCase, Sizing


def size_text(found: Sizing) -> str:
    paragraphs = [[found["title"]] if found["title"] else []]
    for case in found["cases"]:
        rows = [
            [
                _amount(trial["value"], found["unit"]),
                wording.short(trial["failure_probability"]),
                wording.number(trial["allowed"], 3),
                wording.verdict(trial),
            ]
            for trial in case["trials"]
        ]
        header = [found["vary"], f"failure probability {found['condition']}".strip(), "allowed", "verdict"]
        paragraphs += [
            [*wording.cell_heading(case["parameters"]), *_size_sentences(found, case)],
            list(table([header, *rows], left=0)),
        ]
    paragraphs += [[f"In these verdicts, {found['model_uncertainty']}."]] if found["model_uncertainty"] else []
    return text_of(paragraphs, found["warnings"])


def _amount(value: Size | None, unit: str) -> str:
    return value if isinstance(value, str) else wording.amount(value, unit)


def _size_sentences(found: Sizing, case: SizedCase) -> Iterator[str]:
    def amount(value: Size | None) -> str:
        return _amount(value, found["unit"])

    def sentence(text: str) -> str:
        return f"{wording.qualified(text, case['qualifiers'])}."

    key, (low, high) = found["vary"], case["range"]
    if case["status"] == "none in range":
        yield sentence(f"No value of {key} from {amount(low)} to {amount(high)} meets the target")
        return
    if case["status"] == "undecided":
        yield sentence(
            f"Undecided: {key} must be at least {amount(case['lower'])}, but these samples cannot show where the "
            f"target is met"
        )
    elif case["value"] == low == case["upper"]:
        yield sentence(f"The target is met already at the lowest value tried, {key} = {amount(low)}")
    else:
        least = "lightest" if isinstance(low, str) else "smallest"
        upper = "beyond the range" if case["upper"] is None else amount(case["upper"])
        yield sentence(
            f"The {least} {key} that meets the target is {amount(case['value'])} (95 % interval "
            f"{amount(case['lower'])} to {upper})"
        )
    for name, moved in case["follows"].items():
        change, way = wording.amount(abs(moved["change"]), moved["unit"]), "more" if moved["change"] > 0 else "less"
        yield f"With it, {name} or its mean must be {change} {way} than in the study, to follow {moved['leader']}."
    if case["upper"] is None and not case["qualifiers"]:
        yield 'No value meets it beyond doubt; take more samples, or method = "subset".'
    if case["not_met_again_at"]:
        yield f"More is not always safer: the target is not met at {', '.join(map(amount, case['not_met_again_at']))}."
