"""Sobol' indices as plain text."""

from fireodds.reports import wording
from fireodds.reports.terminal import table, text_of
from fireodds.reports.wording import Entry


def sensitivity_text(found: Entry) -> str:
    paragraphs = [
        [
            *filter(None, [found["title"]]),
            f"Sobol' indices with 95 % intervals, from {found['evaluations']:,} evaluations, seed {found['seed']}",
        ]
    ]
    for case in found["cases"]:
        outputs = {name: indices for name, indices in case.items() if name != "parameters"}
        paragraphs.append(wording.cell_heading(case["parameters"]))
        paragraphs += [list(table(_index_rows(name, indices))) for name, indices in outputs.items()]
    return text_of(paragraphs, found["warnings"])


def _index_rows(name: str, indices: Entry) -> list[list[str]]:
    def cell(index: Entry, order: str) -> str:
        return f"{index[order]:.3f} ± {index[f'{order}_upper'] - index[order]:.3f}"

    ranked = sorted(indices.items(), key=lambda item: -item[1]["total"])
    return [
        [wording.label(name).capitalize(), "first order", "total"],
        *([key, cell(i, "first"), cell(i, "total")] for key, i in ranked),
    ]
