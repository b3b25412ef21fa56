"""The report: one HTML page that needs nothing else."""

import base64
import io
import json
import re
from collections.abc import Iterable

import jinja2

from fireodds.engine.results.summary_types import Summary
from fireodds.reports import accounts, building, recorded, wording
from fireodds.reports.chapters import calculation, evidence, front, inputs, shapes
from fireodds.reports.figures import style
from fireodds.reports.figures.gallery import Exhibit
from fireodds.reports.printouts import audit
from fireodds.reports.rows import (
    REMARKS,
    bottleneck_rows,
    constants,
    design_rows,
    driver_rows,
    listed_tables,
    output_rows,
    sweep_rows,
)
from fireodds.reports.view import View

# With these the page stays under 3 MB, however large the study.
_MOST_CELLS, _MOST_ROWS, _MOST_STUDY_CHARACTERS = 200, 1000, 100_000
_MOST_OPTIONS = 6
# Some text, and the subscript after it, if any.
_SUBSCRIPT = re.compile(r"([^_]+)(?:_([^\W²⁴]+(?:,\w+)?))?")


# The figure that answers the question: the first of these that there is.
_LEADING = ("rooms", "f-n", "risk-map", "temperatures", "stages", "exceedance")


def page(view: View, exhibits: Iterable[Exhibit], result_name: str) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("fireodds.reports"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "words": view.names.in_words,
        "capitalised": wording.capitalised,
        "subscripts": _SUBSCRIPT.findall,
    }
    if view.audit and not view.audit["agrees"]:
        view.qualify(audit.QUALIFIER)
    chapters = _front(view) | _assessed(view) | _results(view) | _evidence(view) | _appendix(view, result_name)
    return environment.get_template("report.html").render(
        chapters, figures=_figures(view, list(exhibits)), remarks=REMARKS, most_rows=_MOST_ROWS
    )


def _figures(view: View, exhibits: list[Exhibit]) -> dict[str, list[dict[str, object]]]:
    """By chapter, and numbered in the order in which they appear."""
    names = [exhibit.name for exhibit in exhibits]
    leading = next(
        (name for name in (*["fragility"] * (len(view.summary["cases"]) > 1), *_LEADING) if name in names), None
    )
    chapters: dict[str, list[dict[str, object]]] = {name: [] for name in ("front", "assessed", "results", "evidence")}
    for chapter, own in chapters.items():
        for one in (one for one in exhibits if chapter == ("front" if one.name == leading else one.chapter)):
            number = 1 + sum(map(len, chapters.values()))
            own.append({"name": one.name, "number": number, "caption": one.caption, "source": _embedded(one)})
    return chapters


def _front(view: View) -> dict[str, object]:
    summary, findings = view.summary, wording.findings(view.summary, view.case)
    return {
        "title": summary["title"] or "Study without a title",
        "title_block": front.title_block(view),
        "sampling": wording.sampling(view.building or summary).replace(", lhs,", ", Latin hypercube,"),
        "headline": front.headline(view),
        "answer": front.answer(view),
        "required": [] if view.building else [line for line in findings if line[0].startswith("Required")],
        "options": building.option_rows(view.building)[: 1 + _MOST_OPTIONS] if view.building else [],
        "audit": audit.outcome(view.audit) if view.audit else "",
        "audit_agrees": bool(view.audit and view.audit["agrees"]),
        "drivers": front.drivers(view),
        "warnings": list(
            dict.fromkeys([*(view.building or summary)["warnings"], *(view.audit["warnings"] if view.audit else [])])
        ),
    }


def _assessed(view: View) -> dict[str, object]:
    files, options = view.result.study.get("tables", {}).values(), building.option_rows(view.building or view.summary)
    return {
        "rooms": building.room_rows(view.building, _MOST_CELLS) if view.building else [],
        "all_options": options if len(options) > 1 + _MOST_OPTIONS else [],
        "shown_part": ", ".join(map(str, view.labels.values())),
        "shown_cell": wording.parameters(view.case, view.summary["units"]),
        "inputs": list(inputs.input_groups(view).items()),
        "accounts": [
            (accounts.overview(account), accounts.role_rows(account), accounts.remarks(account))
            for file in files
            if (account := file.get("account"))
        ],
        "introduction": list(calculation.introduction(view)),
        "calculations": list(calculation.calculations(view)),
    }


def _results(view: View) -> dict[str, object]:
    summary, case, cells = view.summary, view.case, len(view.summary["cases"])
    # Here every key is put into words, and not only those that have the user's names.
    plain: Summary = summary | {"names": {}}
    tables = [
        output_rows(summary, case),
        shapes.shape_rows(view),
        *([design_rows(plain, case)] if "design" in case else []),
        bottleneck_rows(summary, case),
        *listed_tables(summary, case),
        driver_rows(plain, case),
    ]
    return {
        "findings": [*wording.findings(summary, case), *wording.shares(case)],
        "sweep": sweep_rows(plain, _MOST_CELLS) if cells > 1 else [],
        "more_cells": max(cells - _MOST_CELLS, 0),
        "tables": [rows for rows in tables if len(rows) > 1],
        "constants": constants(summary, case),
        "has_margin": view.result.attrs["kind"] == "fire" and "safety_margin" in case["outputs"],
    }


def _evidence(view: View) -> dict[str, object]:
    return {
        "estimation": wording.estimation(view.summary, view.case),
        "audit_rows": audit.rows(view.audit) if view.audit else [],
        "not_compared": audit.NOT_COMPARED,
        "validity": evidence.validity_rows(view),
        "has_ranges": bool(view.result.contents.validity_warnings),
        "record": evidence.record_rows(view),
        "without_a_record": evidence.without_a_record(view),
        "methods": json.loads(view.result.attrs["methods"]),
        "limits": list(evidence.limits(view)),
    }


def _appendix(view: View, result_name: str) -> dict[str, object]:
    result = view.whole or view.result
    study = recorded.as_toml(result.study)
    return {
        "study": study if len(study) <= _MOST_STUDY_CHARACTERS else None,
        "files": result.study.get("tables", {}).values(),
        "kind": result.attrs["kind"],
        "result_name": result_name,
    }


def _embedded(exhibit: Exhibit) -> str:
    """As an image and not as markup, so that nothing in a figure can act on the page."""
    drawing = io.BytesIO()
    with style.styled():
        exhibit.figure.savefig(drawing, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return "data:image/svg+xml;base64," + base64.b64encode(drawing.getvalue()).decode()
