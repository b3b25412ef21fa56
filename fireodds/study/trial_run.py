"""Checks across keys, made on a trial sample so that they hold for random and swept inputs too."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fireodds.base.arrays import Real, per_row
from fireodds.base.memo import Memo
from fireodds.base.model import Keys, StudyWarning, ValidityWarning
from fireodds.study.reader import NEGLIGIBLE_MASS, Reader
from fireodds.study.sections import risk
from fireodds.study.study import Study
from fireodds.study.varied_inputs import Positions

_ROWS = 2**15

# Some rows' places in the sweeps, their random inputs, and their number.
_Group = tuple[Positions, dict[str, Real], int]
_DRAWN = Memo[list[_Group]](2**24)


def review(study: Study, reader: Reader) -> None:
    """Add the model's faults and warnings to the reader's."""
    for inputs, rows in _trial(study):
        with np.errstate(all="ignore"):
            findings = [*study.review(inputs), *risk.review(risk.of(inputs))]
        for finding in findings:
            if isinstance(finding, StudyWarning):
                reader.warnings.append(finding.text)
                reader.qualifying += [finding] if finding.qualifier else []
                continue
            share = float(np.mean(per_row(finding.rows, rows)))
            if share >= (NEGLIGIBLE_MASS if study.cells == 1 else 1 / rows) and not reader.is_spoilt(finding.key):
                reader.refuse(finding.key, finding.reason + _how_often(share, bool(study.random)))
    if not reader.faults and _forbids_leaving_a_range(study):
        for warning, share in expected_validity_warnings(study).items():
            if warning.policy == "error":
                reason = f'{warning.reason}{_how_often(share, bool(study.random))}; out_of_range = "error" forbids that'
                reader.refuse(warning.key, reason)


def _forbids_leaving_a_range(study: Study) -> bool:
    with np.errstate(all="ignore"):
        possible = [warning for inputs, _ in _trial(study, 1) for warning in study.model.validity_warnings(inputs)]
    return any(warning.policy == "error" for warning in possible)


def expected_validity_warnings(study: Study) -> dict[ValidityWarning, float]:
    """The share of rows that will leave the validity range, for each way in which some will."""
    counts: dict[ValidityWarning, int] = {}
    total, parts = 0, study.parts or (study,)
    for inputs, rows in (one for part in parts for one in _trial(part, _ROWS // min(len(parts), 16))):
        total += rows
        with np.errstate(all="ignore"):
            for warning, outside in study.model.validity_warnings(inputs).items():
                counts[warning] = counts.get(warning, 0) + int(np.count_nonzero(per_row(outside, rows)))
    return {warning: count / total for warning, count in counts.items() if count}


def trial_inputs(study: Study) -> list[Keys]:
    """The inputs of the trial sample: one set for each combination of the swept choices."""
    return [inputs for inputs, _ in _trial(study)]


def first_rows(study: Study) -> tuple[Keys, int]:
    """A few rows that are the same whenever the study is."""
    return next(_trial(study, 256))


def _how_often(share: float, random: bool) -> str:
    if share == 1:
        return ""
    mend = "samples; bound the distributions with lower or upper" if random else "sweep's cells"
    return f" (in about {100 * share:.3g} % of the {mend})"


def _trial(study: Study, size: int = _ROWS) -> Iterator[tuple[Keys, int]]:
    """Drawing takes longer than a small run, so a loop over studies with the same random inputs does it once."""
    sweeps = [(key, len(sweep.values), sweep.one_at_a_time) for key, sweep in study.sweeps.items()]
    definitions = [random.definition for random in study.random.values()]
    depends_on = size, sweeps, definitions, study.correlation.pairs, [group.keys for group in study.paired]
    for positions, drawn, rows in _DRAWN.get(depends_on, lambda: list(_draw(study, size))):
        yield study.inputs(positions, drawn), rows


def _draw(study: Study, size: int) -> Iterator[_Group]:
    per_cell = max(size // study.cells, 1) if study.random else 1
    cells = np.repeat(np.arange(study.cells), per_cell)
    # A seed of its own: whether a study is accepted may not depend on the study's seed.
    design = replace(study.design(), method="monte-carlo", samples=len(cells), seed=0, centred=False)
    uniforms = design.uniforms(0, len(cells)) | {
        key: np.resize(rows, len(cells)) for key, rows in study.given_rows.items()
    }
    for rows, positions in study.groups(cells):
        yield (
            positions,
            study.draw(positions, {key: column[rows] for key, column in uniforms.items()}),
            len(cells[rows]),
        )
