"""A study with a schedule or options: a study of its own for each room and option, on the same draws."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from fireodds.base.errors import InputError, misspelling_of
from fireodds.base.inputs import Choice, Declaration
from fireodds.base.model import Keys, values_of
from fireodds.study.building import changes
from fireodds.study.building.schedule import FILE, Room, heading_of, rooms_of
from fireodds.study.reader import Meaning, Reader
from fireodds.study.sections.sampling import MOST_SAMPLES
from fireodds.study.study import Study
from fireodds.study.table_inputs import TableInput
from fireodds.study.toml_file import DECIMAL_COMMA
from fireodds.study.values import MOST_CELLS
from fireodds.study.varied_inputs import Sweep

ROOM, OPTION = "room", "option"
_MEANINGS = {ROOM: "row of the schedule", OPTION: "design option"}
_MOST_FAULTS = 60


@dataclass(frozen=True)
class _Part:
    room: Room
    option: str
    overrides: Keys
    study: Study
    reader: Reader

    @property
    def label(self) -> str:
        return ", ".join(
            filter(None, (self.room.name and f"room {self.room.name}", self.option and f"option {self.option}"))
        )


def is_building(document: Keys) -> bool:
    return document.get("schedule") is not None or document.get("options") is not None


def building_of(
    document: Keys, declared: tuple[Declaration, ...], reader: Reader, check: Callable[[Keys, Reader], Study]
) -> Study:
    """`check` reads one plain study. All faults go to the `reader`, and then the study is of no use."""
    reader.recorded = dict(tables) if isinstance(tables := document.get("tables"), Mapping) else {}
    rooms = rooms_of(document, declared, reader) if document.get("schedule") is not None else [Room("", 0, {})]
    options = _options(document["options"], reader) if document.get("options") is not None else {"": {}}
    base = {name: table for name, table in document.items() if name not in ("schedule", "options")}
    parts, records = [], dict(reader.recorded)
    for room, (option, overrides) in product(rooms, options.items()):
        own = Reader(folder=reader.folder, idle=set())
        try:
            changed = changes.applied(
                changes.applied(base | {"tables": None}, room.changes, declared), overrides, declared
            )
        except InputError as error:
            reader.faults[str(error)] = str(error)
            continue
        parts.append(_Part(room, option, overrides, check(changed | {"tables": records}, own), own))
        # A file is read once, however many parts name it.
        records |= _gather(own.tables, reader.tables)
    _check_removals(options, base, rooms, reader)
    _name_faults(parts, reader)
    if reader.faults:
        return parts[0].study if parts else check(base, Reader())
    _review(parts, reader)
    return _whole(document, parts, {ROOM: [room.name for room in rooms], OPTION: list(options)}, reader)


def _options(raw: object, reader: Reader) -> dict[str, Keys]:
    if (
        not isinstance(raw, Mapping)
        or not raw
        or not all(isinstance(own, Mapping) and name for name, own in raw.items())
    ):
        reader.refuse("options", "write a table for each, such as [options.as-drawn], with the keys that it changes")
        return {"": {}}
    options: dict[str, Keys] = {}
    for name, own in raw.items():
        removed = [gone] if isinstance(gone := own.get("remove", []), str) else gone
        if not isinstance(removed, list) or not all(isinstance(key, str) for key in removed):
            reader.refuse(f"options.{name}.remove", 'write a list of keys, such as ["member.protection"]')
            removed = []
        overrides = dict.fromkeys(removed) | dict(
            changes.dotted({key: value for key, value in own.items() if key != "remove"})
        )
        for key in (key for key in overrides if key.partition(".")[0] in changes.COMMON):
            reader.refuse(f"options.{name}.{key}", "all options share this; give it outside [options]")
        options[str(name)] = {
            key: value for key, value in overrides.items() if key.partition(".")[0] not in changes.COMMON
        }
    return options


def _check_removals(options: Mapping[str, Keys], base: Keys, rooms: list[Room], reader: Reader) -> None:
    """A key that is misspelt would otherwise leave the option the same as the study."""
    scheduled = {key for room in rooms for key in room.changes}
    for name, overrides in options.items():
        for key in (key for key, value in overrides.items() if value is None):
            if not changes.has(base, key) and not any(_touches(key, other) for other in scheduled):
                known = {own for full, _ in changes.dotted(base) for own in (full, full.rpartition(".")[0])}
                hint = f"; did you mean {meant}?" if (meant := misspelling_of(key, sorted(known))) else ""
                reader.refuse(f"options.{name}.remove", f"the study has no {key}{hint}")


def _gather(own: Mapping[str, TableInput], every: dict[str, TableInput]) -> dict[str, object]:
    """Add a part's tables to `every` one's, and give the records of those that are new."""
    new: dict[str, object] = {}
    for key, table in own.items():
        others = [other for name, other in every.items() if name.partition("#")[0] == key]
        if all((other.file, other.said) != (table.file, table.said) for other in others):
            name = f"{key}#{len(others) + 1}" if others else key
            every[name], new[name] = table, table.record()
    return new


def _touches(key: str, other: str) -> bool:
    return f"{key}.".startswith(f"{other}.") or other.startswith(f"{key}.")


def _name_faults(parts: list[_Part], reader: Reader) -> None:
    """Each fault once, where it can be mended: in an option, in a cell of the schedule, or in the study."""
    found: dict[str, list[_Part]] = {}
    for part in parts:
        for key, fault in part.reader.faults.items():
            found.setdefault(_placed(key, fault, part, reader), []).append(part)
    for fault, own in list(found.items())[:_MOST_FAULTS]:
        is_placed = fault not in own[0].reader.faults.values()
        more = f" and {len(own) - 1:,} more" * (len(own) > 1)
        reader.faults[fault] = fault if is_placed or len(own) == len(parts) else f"{own[0].label}{more}: {fault}"
    if len(found) > _MOST_FAULTS:
        reader.faults["more"] = f"and {len(found) - _MOST_FAULTS:,} more faults"


def _placed(key: str, fault: str, part: _Part, reader: Reader) -> str:
    if any(_touches(key, other) for other in part.overrides):
        return f"option {part.option}: {fault}"
    columns = reader.tables[FILE].columns if FILE in reader.tables else {}
    own = [other for other in columns if _touches(key, other) and (other in part.room.changes or other == key)]
    if not own or (key not in part.room.changes and own == [key] and "missing" not in fault):
        return fault
    headings = " and ".join(heading_of(reader.tables[FILE], other) for other in own)
    mend = '; or say which mark the file has, with decimal = "point" or "comma"' * (DECIMAL_COMMA in fault)
    return f"{reader.tables[FILE].file}, row {part.room.row} ({part.room.name}), column {headings}: {fault}{mend}"


def _review(parts: list[_Part], reader: Reader) -> None:
    first, names = parts[0].study, [part.room.name for part in parts]
    for key in set.intersection(*(part.reader.idle or set() for part in parts)):
        reader.refuse(key, "it has a design value or a correlation, and is random in no room or option")
    for part in parts:
        study = part.study
        if [(key, one.values) for key, one in study.sweeps.items()] != [
            (key, one.values) for key, one in first.sweeps.items()
        ]:
            reader.refuse("sweep", f"all rooms and options need the same sweeps, and {part.label} has others")
        if study.sampling.samples != first.sampling.samples or (study.sampling.method == "subset" and not study.random):
            reader.refuse("sampling", f"{part.label} cannot be sampled as the others are")
        if ("risk" in study.tree) != ("risk" in first.tree) or _years(study) != _years(first):
            reader.refuse(
                "risk", f"all rooms and options need [risk] with the same years, or none; {part.label} differs"
            )
        for name in study.tree.get("spread", {}).get("neighbours", ()):
            if name not in names or name == part.room.name:
                hint = f"; did you mean {meant!r}?" if (meant := misspelling_of(name, {*names} - {name})) else ""
                place = (
                    f"{reader.tables[FILE].file}, row {part.room.row} ({part.room.name})" if part.room.row else "spread"
                )
                reader.faults[f"{place} {name}"] = f"{place}: its neighbour {name!r} is no other room{hint}"
        if both := [key for key in part.room.changes if any(_touches(key, other) for other in part.overrides)]:
            reader.warnings.append(f"options.{part.option}: it replaces the schedule's {both[0]} in every room")


def _years(study: Study) -> object:
    return study.to_dict()["risk"]["years"] if "risk" in study.tree else None


def _whole(document: Keys, parts: list[_Part], labels: dict[str, list[str]], reader: Reader) -> Study:
    """Its tree is the study as it was written, since that need not be whole without its rooms."""
    first, studies = parts[0].study, tuple(part.study for part in parts)
    sweeps = {
        key: Sweep(key, tuple(names), Choice(key, _MEANINGS[key])) for key, names in labels.items() if names != [""]
    }
    written = {
        name: table for name, table in document.items() if name not in ("sampling", "tables") and table is not None
    }
    study = replace(
        first.sampled(correlation=tuple(dict.fromkeys(pair for one in studies for pair in one.sampling.correlation))),
        tree=_plain(
            written
            | {
                "title": first.title,
                "output": values_of(document).get("output", {}) | {"keep": first.tree["output"]["keep"]},
            }
        ),
        sweeps=sweeps | dict(first.sweeps),
        random={key: random for one in studies for key, random in one.random.items()},
        keys={key: Meaning("1", _MEANINGS[key]) for key in sweeps}
        | {key: own for one in studies for key, own in one.keys.items()},
        tables=reader.tables,
        design_values={},
        formulas={},
        warnings=tuple(dict.fromkeys(reader.warnings)),
        parts=studies,
    )
    if study.cells > MOST_CELLS or study.cells * study.samples > MOST_SAMPLES:
        reason = (
            f"{study.cells:,} cells of {study.samples:,} samples; the limits are {MOST_CELLS:,} and {MOST_SAMPLES:,} "
            "in all"
        )
        reader.refuse("schedule", f"with the options and sweeps it makes {reason}")
    return study


def _plain(tables: Keys) -> dict[str, object]:
    """As JSON has it. A dict from Python may hold arrays and ranges."""
    return json.loads(json.dumps(tables, default=lambda value: np.asarray(value).tolist()))
