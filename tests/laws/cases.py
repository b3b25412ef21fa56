"""Seeded inputs for any fire and member of the catalogue, made from their declarations alone.

Half of the rows are ordinary but for a few keys. In the others, every key ranges over all that it accepts.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fireodds.base.arrays import per_row
from fireodds.base.inputs import Choice, Flag, Quantity, Section, Variants
from fireodds.base.model import Fault, Validity
from fireodds.base.table_keys import Table
from fireodds.models.structure.fires.every_fire import FIRES
from fireodds.models.structure.kernels.graded_mesh import relative_diffusivity
from fireodds.models.structure.keys import MEMBERS
from fireodds.models.structure.model import MODEL
from fireodds.study.trees import flattened, map_values
from tests.helpers import changed

PAIRS = [(fire, member) for fire in FIRES for member in MEMBERS]
_SECTIONS = {section.name: section for section in MODEL.sections}
# So many rows are drawn for each that is wanted, since most wild ones are impossible.
_SPARE = 200
# In m². The middle of what these accept would leave every fire cold.
_USUAL_AREAS = {"enclosure_area": (150, 1500), "opening_area": (4, 80)}


@dataclass(frozen=True)
class Case:
    """A study's inputs with an array for every number, and the declaration of each number by its key."""

    inputs: dict
    rows: int
    declared: dict

    @property
    def fire(self):
        return FIRES[self.inputs["fire"]["model"]]

    @property
    def member(self):
        return MEMBERS[self.inputs["member"]["model"]]

    @property
    def is_nominal(self):
        return self.fire.is_nominal(self.inputs["fire"])

    @property
    def has_fibres(self):
        member = self.inputs["member"]
        return "strength" in member and ("bars" in member or member["strength"].get("bending") == "hogging")

    @property
    def resistance(self):
        """The name of that output, if there is one."""
        return next((name for name in ("axial_resistance", "moment_resistance") if name in self.outputs), None)

    def __getitem__(self, key):
        return dict(flattened(self.inputs))[key]

    def keys_with_role(self, role):
        return [key for key, quantity in self.declared.items() if quantity.role == role]

    def but(self, changes):
        return Case(changed(self.inputs, changes), self.rows, self.declared)

    def only(self, rows):
        rows = np.arange(self.rows)[rows]
        return Case(changed(self.inputs, {key: self[key][rows] for key in self.declared}), len(rows), self.declared)

    @cached_property
    def evaluation(self):
        with np.errstate(all="ignore"):
            return MODEL.evaluate(self.inputs, self.rows)

    @cached_property
    def outputs(self):
        found = self.evaluation.values.items()
        return {output.name: np.broadcast_to(values, (self.rows, *output.shape)) for output, values in found}

    @cached_property
    def possible(self):
        with np.errstate(all="ignore"):
            faults = [per_row(found.rows, self.rows) for found in MODEL.review(self.inputs) if isinstance(found, Fault)]
        return ~np.any([np.zeros(self.rows, bool), *faults], axis=0)

    @cached_property
    def effort(self):
        """About the nodes of a section times its steps, in millions. It is followed until it has cooled, which takes
        minutes if it is huge or its fire lasts for days. Other members count as nothing."""
        if "bars" not in (member := self.inputs["member"]):
            return np.zeros(self.rows)
        with np.errstate(all="ignore"):
            fire = self.fire.fire(self.inputs, Validity())
            section = self.member.admit(self.inputs, Validity())
            across, up = section.cells(fire, 20)
        cell = np.minimum(section.width / (1.06**across - 1), section.depth / (1.06**up - 1)) * 0.03
        step = np.minimum(0.4 * cell**2 / relative_diffusivity(section.concrete), 0.6 * fire.time_scale)
        cooling = np.minimum(member["width"], member["depth"]) ** 2 / 150 + 200
        heating = across * up * 1e-4 * np.minimum(fire.burning_time + cooling, fire.duration) / step
        # The standard fire that is equivalent to a long one is long too.
        return np.maximum(heating, np.minimum(fire.burning_time, fire.duration) / 100)

    @cached_property
    def computed(self):
        needed = ("safety_margin", "peak_gas_temperature", "peak_steel_temperature")
        return self.possible & np.isfinite(sum(self.outputs[name] for name in needed))

    def exempt_from(self, law):
        exemptions = [one for one in (*self.fire.exemptions, *self.member.exemptions) if one.law == law]
        with np.errstate(all="ignore"):
            picked = [per_row(one.rows(self.inputs, self.evaluation), self.rows) for one in exemptions]
        return np.any([np.zeros(self.rows, bool), *picked], axis=0)

    def is_in_another_branch(self, other):
        """Whether a row lies across one of the standard's own jumps from the same row of the `other` case."""
        jumps = [one for one in (*self.fire.exemptions, *self.member.exemptions) if one.law == "jump"]
        with np.errstate(all="ignore"):
            differ = [
                one.rows(self.inputs, self.evaluation) != one.rows(other.inputs, other.evaluation) for one in jumps
            ]
        return np.any([per_row(one, self.rows) for one in (False, *differ)], axis=0)

    def rechecked(self, row):
        """One row's outputs by the plain solvers."""
        with np.errstate(all="ignore"):
            return MODEL.recheck(changed(self.inputs, {key: self[key][row] for key in self.declared}))

    def study(self, row):
        """One row as a study that `fireodds.run` takes."""
        study = changed(self.inputs, {key: float(self[key][row]) for key in self.declared})
        for key, table in (
            ("fire.file", study["fire"]),
            ("member.protection.file", study["member"].get("protection", {})),
        ):
            if isinstance(columns := table.get("file"), dict):
                record = {"file": "t.csv", "sha256": "", "notes": [], "columns": map_values(columns, np.ndarray.tolist)}
                table["file"], study["tables"] = "t.csv", study.get("tables", {}) | {key: record}
        return study


def case_of(fire, member, seed, rows, wild=True, most_effort=2):
    """Optional keys and choices are drawn once for the case, and again until they can go together. A member's strength
    can go with little else, so whether it has one is settled first."""
    generator = np.random.default_rng([seed, *f"{fire} {member}".encode()])
    has_strength = generator.random() < 0.6
    for _ in range(2000):
        drawer = _Drawer(generator, rows * _SPARE, wild)
        shared = [key.name for key in FIRES[fire].shared]
        inputs = {
            "fire": {"model": fire, **drawer.keys(FIRES[fire].section, "fire", always=shared)},
            "member": {"model": member, **drawer.keys(MEMBERS[member].section, "member", always=["strength"])},
            "failure": drawer.keys(_SECTIONS["failure"], "failure"),
            "solver": {"refine": 1},
            "output": {"time_equivalence": False},
        }
        for name in FIRES[fire].spared(inputs):
            del inputs["fire"][name]
        if not has_strength:
            del inputs["member"]["strength"]
        present = dict(flattened(inputs))
        case = Case(inputs, drawer.rows, {key: own for key, own in drawer.declared.items() if key in present})
        if not case.possible.any():
            continue
        usable = case.possible.copy()
        usable[usable] = case.only(usable).effort < most_effort
        kinds = [np.flatnonzero(usable & (drawer.is_wild == kind)) for kind in ((False, True) if wild else [False])]
        if all(len(found) >= rows // len(kinds) for found in kinds):
            return case.only(np.concatenate([found[: rows // len(kinds)] for found in kinds]))
    raise AssertionError(f"no inputs of {fire} and {member} go together")


class _Drawer:
    def __init__(self, generator, rows, wild):
        self.generator, self.rows, self.declared = generator, rows, {}
        self.is_wild = (generator.random(rows) < 0.8) & wild
        self.wildness = np.where(self.is_wild, 1, 0.1 * wild)

    def keys(self, section, path, always=()):
        """The laws set a natural fire's `duration` themselves."""
        wanted = [
            key
            for key in section.keys
            if key.name in always or not key.optional or (key.name != "duration" and self.generator.random() < 0.5)
        ]
        wanted = [key for key in wanted if not {other.name for other in wanted} & {*key.replaced_by}]
        implying = {key.implied.by: key.implied.values for key in section.keys if getattr(key, "implied", None)}
        # A case has plain numbers, and so no choice that would make one random.
        wanted = [
            key.but(options=tuple({*key.options} - {*implying[key.name]})) if key.name in implying else key
            for key in wanted
        ]
        values = {key.name: self.value(key, f"{path}.{key.name}") for key in wanted}
        return {name: value for name, value in values.items() if value is not None}

    def value(self, key, path):
        match key:
            case Quantity(whole=True, random=False):
                return int(self.generator.integers(key.limits.lower, min(key.limits.upper, 4), endpoint=True))
            case Quantity():
                self.declared[path] = key
                wild = self.generator.random(self.rows) < self.wildness
                return np.where(wild, self.anywhere(key), self.usual(key))
            case Choice(name="out_of_range"):
                return key.default
            case Choice(optional=False) | Choice(sweepable=True):
                return str(self.generator.choice(key.options))
            case Flag():
                return bool(self.generator.random() < 0.5)
            case Section(repeated=True):
                return [self.keys(key, f"{path}.{number}") for number in range(1, self.generator.integers(2, 5))]
            case Section():
                return self.keys(key, path)
            case Variants():
                option = key.options[self.generator.integers(len(key.options))]
                return {key.selector: option.name, **self.keys(option, path)}
            case Table(kind="curve"):
                return self.curve(key.columns[1])
            case Table():
                return self.properties(key)
        return None

    def anywhere(self, key):
        """Evenly in the logarithm or in the value, and one in ten on an end of the range."""
        lower, upper = _ends(key.limits)
        if lower < 0:
            return self.generator.uniform(lower, upper, self.rows)
        share = self.generator.uniform(-0.05, 1.05, self.rows).clip(0, 1)
        floor = lower or upper / 1e4
        by_logarithm = np.where(share > 0, floor * (upper / floor) ** share, lower).clip(lower, upper)
        return np.where(self.generator.random(self.rows) < 0.7, by_logarithm, lower + share * (upper - lower))

    def usual(self, key):
        """Near the default, in the validity range, or else in the middle of the accepted one."""
        lower, upper = _ends(key.limits)
        if lower < 0:
            return self.generator.uniform(lower, upper, self.rows) / 4
        if key.name in _USUAL_AREAS:
            lower, upper = _USUAL_AREAS[key.name]
        elif key.default:
            lower, upper = max(lower, 0.8 * key.default), min(upper, 1.2 * key.default)
        elif key.valid and math.isfinite(key.valid.lower + key.valid.upper):
            lower, upper = max(key.valid.lower, key.valid.upper / 20), key.valid.upper
        else:
            floor = max(lower, upper / 1e3)
            lower, upper = floor * (upper / floor) ** np.array([0.3, 0.7])
        return lower * (upper / lower) ** self.generator.random(self.rows)

    def properties(self, table):
        """Each within a factor of two of a usual value, against the first column."""
        first, *others = (column for column in table.columns if not column.optional)
        places = np.sort(self.generator.uniform(0, first.limits.upper, 5))
        return {first.name: places} | {
            column.name: self.usual(Quantity("", "", limits=column.limits))[0] * self.generator.uniform(0.5, 2, 5)
            for column in others
        }

    def curve(self, column):
        """A few humps. Half of the curves end with the fire out."""
        times = np.append(0, np.cumsum(self.generator.uniform(1, 25, self.generator.integers(3, 9))))
        temperatures = np.append(20, self.generator.uniform(0, 1300, len(times) - 1))
        temperatures[-1] = self.generator.choice([20, temperatures[-1]])
        return {
            "time": times,
            column.name: temperatures if column.unit == "°C" else 10 * np.maximum(temperatures - 20, 0),
        }


def _ends(limits):
    return (limits.upper / 1e6 if limits.above and not limits.lower else limits.lower), limits.upper
