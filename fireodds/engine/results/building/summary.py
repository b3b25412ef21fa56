"""The summary of any result. A building's is made of those of its rooms and options."""

import json
from collections.abc import Iterator

import numpy as np

from fireodds.base.plain_json import strict
from fireodds.engine.evaluation.contents import FAILED, WEIGHT
from fireodds.engine.results.building.parts import BOTH_FAIL, first_option, parts_of
from fireodds.engine.results.building.totals import RoomCase, entry_of, paired_difference, placed, without_figures
from fireodds.engine.results.corrections import review_parts
from fireodds.engine.results.fire_resistance import BY_TARGET, EquivalentTimes
from fireodds.engine.results.result import Result
from fireodds.engine.results.stored_statistics import Map, Statistics, statistics_of
from fireodds.engine.results.summary import summary_of
from fireodds.engine.results.summary_types import BuildingEntry, Case, Summary
from fireodds.study.building.parts import OPTION, ROOM
from fireodds.study.formulas.recorded import in_cell
from fireodds.study.trees import Parameters

EACH_ALONE = (
    "each room is allowed the whole target, so the rooms together may miss it; run the building with these values to "
    "see its total"
)


def summarized(result: Result, mapped: Map = map) -> Summary:
    if not result.is_building:
        return summary_of(result, statistics_of(result, mapped))
    parts = list(parts_of(result))
    review_parts(result, parts)
    resistances = {value for _, part in parts for value in _resistances(part)}
    summaries, rooms = [], list[RoomCase]()
    firsts = {
        labels.get(ROOM): part for labels, part in parts if OPTION in labels and labels[OPTION] == first_option(result)
    }
    for labels, part in parts:
        summaries.append(own := summary_of(part, statistics := statistics_of(part, mapped)))
        for cell, case in enumerate(own["cases"]):
            case["parameters"], case["units"], case["warnings"] = (
                labels | case["parameters"],
                own["units"],
                own["warnings"],
            )
            rooms.append(room := _room_case(part, statistics, cell, case, resistances))
            room.both = _both(part, firsts.get(labels.get(ROOM)), cell)
    return strict(_whole(result, summaries, rooms))


def _resistances(part: Result) -> list[float]:
    if "wall_resistance" not in part.study.get("spread", {}):
        return []
    return [in_cell(part.study, "spread.wall_resistance", parameters) for parameters in part.parameters()]


def _room_case(part: Result, statistics: Statistics, cell: int, case: Case, resistances: set[float]) -> RoomCase:
    if "risk" not in case:
        return RoomCase(case)
    given, risk = in_cell(part.study, "risk", case["parameters"]), case["risk"]
    room = RoomCase(case, risk["fire_frequency"] * given["floor_area"] * risk["years"], given["other_causes"])
    if "spread" in part.study:
        spread, times = in_cell(part.study, "spread", case["parameters"]), EquivalentTimes(part, statistics, cell)
        room.walls = dict.fromkeys(
            spread.get("neighbours", ()), (spread.get("wall_resistance", 0), spread["door_open"])
        )
        room.outlasting = {minutes: times.share_over(minutes) for minutes in resistances}
        room.develops = float(np.prod([1 - stopping for stopping in given.get("barriers", {}).values()]))
    return room


def _both(part: Result, first: Result | None, cell: int) -> int | None:
    if first is None or WEIGHT.name in part.contents:
        return None
    if not part.keeps_samples:
        return int(part.by_cell(part[BOTH_FAIL.name])[cell])
    where = (*np.unravel_index(cell, part.shape), ...) if part.shape else ...
    return int(np.count_nonzero(part[FAILED.name].read(where) & first[FAILED.name].read(where)))


def _others(parameters: Parameters, *left_out: str) -> tuple[object, ...]:
    return tuple(value for key, value in parameters.items() if key not in left_out)


def _whole(result: Result, summaries: list[Summary], rooms: list[RoomCase]) -> Summary:
    first = first_option(result) if "options" in result.study else None
    firsts = {
        _others(one.case["parameters"], OPTION): one for one in rooms if one.case["parameters"].get(OPTION) == first
    }
    groups: dict[tuple[object, ...], list[RoomCase]] = {}
    for room in rooms:
        groups.setdefault(_others(room.case["parameters"], ROOM), []).append(room)
        if (theirs := firsts.get(_others(room.case["parameters"], OPTION), room)) is not room:
            room.case["difference"] = paired_difference(room, theirs).bounds()
    building: list[BuildingEntry] = []
    for own in groups.values() if "risk" in rooms[0].case else ():
        theirs_all = [firsts.get(_others(room.case["parameters"], OPTION), room) for room in own]
        building.append(entry_of(own, None if theirs_all[0] is own[0] else theirs_all))
    by_target = any(room.case.get("required_fire_resistance", {}).get("basis") == BY_TARGET for room in rooms)
    alone = [f"fire_resistance: {EACH_ALONE}"] if by_target and max(map(len, groups.values())) > 1 else []
    uncertainties = {summary["model_uncertainty"] for summary in summaries}
    return summaries[0] | {
        "random_inputs": list(dict.fromkeys(key for summary in summaries for key in summary["random_inputs"])),
        "leading_outputs": [
            name for name in summaries[0]["leading_outputs"] if all(name in one.case["outputs"] for one in rooms)
        ],
        "model_uncertainty": uncertainties.pop()
        if len(uncertainties) == 1
        else "model uncertainty is not included in every case",
        "warnings": [*json.loads(result.attrs["warnings"]), *alone, *_warnings(summaries)],
        "units": dict.fromkeys((ROOM, OPTION), "1")
        | {key: unit for one in reversed(summaries) for key, unit in one["units"].items()},
        "cases": [room.case for room in rooms],
        "building": building,
    }


def _warnings(summaries: list[Summary]) -> Iterator[str]:
    """Of those that differ only in their figures, the one of the case that fails most. Each case has its own."""

    def failing(summary: Summary) -> float:
        return max(case["failure_probability"]["estimate"] for case in summary["cases"] if case["failure_probability"])

    alike: dict[str, list[tuple[str, str]]] = {}
    for summary in sorted(summaries, key=failing, reverse=True):
        labels = summary["cases"][0]["parameters"]
        for text in summary["warnings"]:
            where = ", ".join(str(labels[key]) for key in (ROOM, OPTION) if key in labels)
            alike.setdefault(without_figures(text), []).append((text, where))
    return (placed(found, len(summaries)) for found in alike.values())
