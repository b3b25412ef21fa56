"""From a file or a dict to a checked `Study`."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from fireodds.base.errors import InputError, suggestion
from fireodds.base.inputs import Choice, Declaration, Section, Text
from fireodds.base.model import Keys, Model, values_of
from fireodds.models.kinds import KINDS, kind_of_study
from fireodds.samplers.correlation import Correlation, checked_correlation
from fireodds.study import following, function, trial_run
from fireodds.study.building import sections
from fireodds.study.building.parts import building_of, is_building
from fireodds.study.formulas import binding
from fireodds.study.pairing import paired_columns
from fireodds.study.reader import Reader
from fireodds.study.sections.risk import RISK
from fireodds.study.sections.sampling import MOST_SAMPLES, read_sampling
from fireodds.study.study import Study
from fireodds.study.toml_file import read_toml
from fireodds.study.trees import flattened
from fireodds.study.values import MOST_CELLS
from fireodds.study.varied_inputs import Formula

Source: TypeAlias = str | os.PathLike[str] | Mapping[str, object] | Study

TITLE = Text("title", "what the study is called", default="")
PROJECT = Section(
    "project",
    "The report's title block. None of it affects a figure",
    (
        Text("name", "name of the project", optional=True),
        Text("reference", "number of the job or of the calculation", optional=True),
        Text("author", "who made the calculation", optional=True),
        Text("checker", "who checks it", optional=True),
        Text("revision", "its revision", optional=True),
    ),
    optional=True,
)
KEEP = Choice("keep", "store every sample, or statistics alone", ("all", "summary"), default="all", sweepable=False)

# These are read on their own, and are declared so that a misspelling of them gets a suggestion.
_READ_APART = tuple(Section(name, "", optional=True) for name in ("sampling", "design_values", "schedule", "options"))


def declarations(model: Model[Any]) -> tuple[Declaration, ...]:
    """The keys of a study of this kind, apart from `[sampling]` and `[design_values]`."""
    output = Section("output", "What the result holds", (*model.output_keys, KEEP))
    return TITLE, PROJECT, *model.sections, RISK, *sections.offered(model), output


def is_built_in(kind: str) -> bool:
    """Whether a study of this kind can be loaded from its record alone. A user's own function is not recorded."""
    return kind in KINDS


def load(
    source: Source,
    *,
    model: function.Function | None = None,
    samples: int | None = None,
    seed: int | None = None,
    reference: Keys | None = None,
) -> Study:
    """Raises `InputError` with all the faults found. `samples` and `seed` replace the study's own.

    For a study in which one value has been changed, `reference` has the inputs as they were. What has to follow that
    value then does so.
    """
    overrides = {name: value for name, value in {"samples": samples, "seed": seed}.items() if value is not None}
    name, reader = "study", Reader()
    if isinstance(source, Study):
        if not overrides and model is None:
            return source
        document, name, model = source.to_dict(), source.source, model or source.function
    elif isinstance(source, Mapping):
        document = dict(source)
    elif isinstance(source, str | os.PathLike):
        name = str(source)
        document, reader.warnings = read_toml(Path(source))
        reader.folder = Path(source).parent
    else:
        raise InputError(f"a study is a path, a dict or a Study, not {type(source).__name__}")
    if isinstance(document.get("sampling", {}), Mapping):
        document["sampling"] = {**document.get("sampling", {}), **overrides}
    kind = function.model_of(model, document) if model else _model_of(document, name)
    if is_building(document):
        study = building_of(
            document, declarations(kind), reader, lambda part, own: _check(part, name, kind, model, own)
        )
    else:
        study = _check(document, name, kind, model, reader, reference)
    if reader.faults:
        raise InputError("\n".join(f"{name}: {fault}" for fault in reader.faults.values()))
    return following.with_parts_reviewed(study) if study.parts else study


def _check(
    written: Keys,
    name: str,
    model: Model[Any],
    own: function.Function | None,
    reader: Reader,
    reference: Keys | None = None,
) -> Study:
    """The study is of no use if the `reader` has faults afterwards."""
    document = values_of(sections.with_equivalent_time(written, reader))
    reader.recorded = tables if isinstance(tables := document.pop("tables", {}), Mapping) else {}
    raw_sampling = document.pop("sampling")
    sampling = read_sampling(raw_sampling, model.default_samples, reader)
    stated = document.pop("design_values", {})
    reader.declared = (binding.variables_of(document.get("variables"), reader), *declarations(model), *_READ_APART)
    tree = reader.keys(reader.declared, document, "")
    _bind_formulas(tree, reader)
    study = Study(
        tree["title"],
        sampling,
        model,
        tree,
        reader.sweeps,
        reader.random,
        source=name,
        function=own,
        keys=reader.meanings,
        catalogues=reader.catalogues,
        tables=reader.tables,
        formulas=reader.formulas,
    )
    if study.given_rows:
        study = _run_as_given(study, raw_sampling, reader)
    study = replace(study, correlation=_correlation(study, reader), design_values=_design_values(stated, reader))
    if reader.idle:
        study = study.sampled(correlation=tuple(pair for pair in sampling.correlation if not reader.idle & {*pair[:2]}))
    if study.cells > MOST_CELLS:
        reader.refuse(", ".join(study.sweeps), f"these sweeps make {study.cells:,} cells; the limit is {MOST_CELLS:,}")
    elif study.cells * study.samples > MOST_SAMPLES:
        reader.refuse(
            "sampling.samples", f"in {study.cells:,} cells that is over the limit of {MOST_SAMPLES:,}", study.samples
        )
    else:
        study = replace(study, paired=paired_columns(set(study.correlation.names), reader))
        sections.review(study, reader)
        # A formula with a fault has no value to try the other keys with.
        if not any(reader.is_spoilt(key) or one.sources is None for key, one in reader.formulas.items()):
            study = following.following(study, reference) if reference and not reader.faults else study
            trial_run.review(study, reader)
    if own and not reader.faults:
        study = replace(study, model=function.completed(model, own, *trial_run.first_rows(study)))
    if not reader.faults:
        left_behind = following.left_behind_by_sweeps(study)
        reader.warnings += [warning.text for warning in left_behind]
        reader.qualifying += left_behind
    warnings, qualifying = tuple(dict.fromkeys(reader.warnings)), tuple(dict.fromkeys(reader.qualifying))
    return replace(study, warnings=warnings, qualifying=qualifying)


def _bind_formulas(tree: Keys, reader: Reader) -> None:
    """A distribution whose parameters are formulas can be checked only now."""
    binding.bind(tree, reader)
    for key, random in reader.random.items():
        formulas = [value for value in random.parameters.values() if isinstance(value, Formula)]
        if formulas and not reader.faults:
            try:
                if any(np.any(one.is_impossible(one.at(random.every_position()))) for one in formulas):
                    raise InputError("a formula gives one of its parameters an impossible value")
                reader.check_mass(random)
            except InputError as error:
                reader.refuse(key, str(error))


def _model_of(document: Mapping[str, object], name: str) -> Model[Any]:
    kinds = [kind for kind in KINDS if kind in document]
    if len(kinds) == 1:
        return kind_of_study(kinds[0])
    if "inputs" in document:
        raise InputError(
            f"{name}: a study with [inputs] runs from Python, with its function: fireodds.run(study, model=...)"
        )
    hints = [f"; for [{key}], {hint}" for key in document if "mean" in (hint := suggestion(str(key), KINDS))]
    sections = ", ".join(f"[{kind}]" for kind in KINDS)
    raise InputError(f"{name}: a study needs exactly one of the sections {sections}{'' if kinds else ''.join(hints)}")


def _run_as_given(study: Study, raw_sampling: Any, reader: Reader) -> Study:
    """The table's rows are the samples, and so fix how many there are."""
    counts, sampling = {key: len(rows) for key, rows in study.given_rows.items()}, study.sampling
    rows, keys = max(counts.values()), ", ".join(counts)
    if len(set(counts.values())) > 1:
        reader.refuse(
            keys,
            f"inputs that are run as given need as many rows each, but have {', '.join(map(str, counts.values()))}",
        )
    if not reader.is_spoilt("sampling") and raw_sampling.get("samples", rows) != rows:
        reader.refuse(
            "sampling.samples", f"the table that is run as given has {rows:,} rows; leave this out", sampling.samples
        )
    if study.is_weighted or sampling.target_cov or any(key in pair for pair in sampling.correlation for key in counts):
        reader.refuse(
            keys, "what is run as given cannot be correlated, or sampled by subset simulation or to a target_cov"
        )
    reader.warnings.append(f"{keys}: run as given; the shares are probabilities only if the rows are a random sample")
    return study.sampled(samples=rows)


def _correlation(study: Study, reader: Reader) -> Correlation:
    pairs = [pair for pair in study.sampling.correlation if not any(map(reader.is_excused, pair[:2]))]
    named = {key: study.random[key].at(study.positions(0)) for pair in pairs for key in pair[:2] if key in study.random}
    steps = {key: law.cdf(law.atoms) for key, law in named.items() if law.atoms is not None}
    try:
        correlation = checked_correlation(pairs, list(study.random), steps)
    except InputError as error:
        reader.refuse("sampling.correlation", str(error))
        return Correlation()
    for first, second, reached in correlation.shortfalls():
        reader.warnings.append(f"sampling.correlation: {first} and {second} reach {reached:.2f}, not their target")
    return correlation


def _design_values(stated: Any, reader: Reader) -> dict[str, float]:
    found = {}
    for key, raw in flattened(stated):
        if key in reader.random:
            found[key] = reader.read(reader.random[key].quantity, raw, f"design_values.{key}")
        elif not reader.is_excused(key):
            reader.refuse(f"design_values.{key}".rstrip("."), f"not a random input; {suggestion(key, reader.random)}")
    return found
