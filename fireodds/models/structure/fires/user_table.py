"""A fire from the user's own table: a furnace test, or the output of a zone or CFD model."""

import math
from collections.abc import Iterator

import numpy as np

from fireodds.base.arrays import Array
from fireodds.base.inputs import Flag, Range, Section
from fireodds.base.model import CUT_SHORT, Fault, StudyWarning, Validity, ValidityWarning
from fireodds.base.table_keys import Column, table_keys
from fireodds.models.structure.fires import model_factor
from fireodds.models.structure.fires.fire import NATURAL_CONVECTION, Fire
from fireodds.models.structure.fires.fire_model import CONVECTION, CUT_BY_DURATION, DURATION, FireModel
from fireodds.models.structure.fires.piecewise_linear import tabulated_fire
from fireodds.models.structure.heat_transfer import AMBIENT
from fireodds.models.structure.inputs import (
    FireInputs,
    FireStudyInputs,
)

TIME = Column(
    "time",
    "time",
    "min",
    Range(-1e11, 1e11),
    ("t", "elapsed time", "simulation time", "test time", "fds time", "timestamp", "date time", "elapsed"),
    hints=("time", "zeit", "temps", "tiempo", "tempo", "tijd", "tid", "czas", "cas", "aika", "время"),
    increasing=True,
    gaps=True,
)
_TEMPERATURE = Column(
    "temperature",
    "gas temperature",
    "°C",
    Range(-60, 2000),
    ("temp", "temperatur", "temperatura", "θ", "theta"),
    sure=("gas temperature", "furnace temperature", "fire temperature"),
    unlike=("hrr", "heat release", "steel", "concrete", "rebar", "reinforcement", "flange", "web", "unexposed"),
    hints=("temperature", "temp", "temperatur", "tc", "thermocouple", "gas", "ult", "llt", "hgl"),
    pick=True,
    gaps=True,
)

# A fire that has lost all but this share of its rise is out.
_OUT = 0.05
# A table with this many rows was logged, and not typed.
_LOGGED_ROWS = 20


def _is_out(given: FireInputs) -> bool:
    rises = given["file"]["temperature"] - AMBIENT
    return bool(rises[-1] <= _OUT * rises.max()) and not _is_nominal(given)


def _falls_at_once(times: Array, temperatures: Array) -> bool:
    """Whether half of the fire's rise is lost between the last two rows, within a minute or as soon as the others
    follow one another in a logger's record."""
    steps = np.diff(times)
    soon = steps[-1] <= 1 or (len(steps) >= _LOGGED_ROWS and steps[-1] <= 1.5 * np.median(steps))
    return bool(soon and temperatures[-2] - temperatures[-1] > 0.5 * (temperatures.max() - AMBIENT) > 0)


def _is_nominal(given: FireInputs) -> bool:
    return given.get("nominal", False)


def _is_still_growing(fire: Fire) -> bool:
    """Whether the last twentieth of the table is hotter than the one before."""
    before, last = fire.temperature(fire.duration * np.linspace(0.9, 1, 200)).reshape(2, -1).mean(axis=1)
    return last > before + 0.1


def _build(given: FireInputs, inputs: FireStudyInputs, validity: Validity) -> Fire:
    """A table that ends with the fire out is carried on to ambient, in as long again, so that the member can peak."""
    times, temperatures = given["file"]["time"], given["file"]["temperature"]
    if _is_out(given):
        fire = tabulated_fire([*times, 2 * times[-1]], [*temperatures, min(temperatures[-1], AMBIENT)])
        return fire.but(duration=math.inf, burning_time=times[-1])
    fire = tabulated_fire(times, temperatures)
    return fire.but(calm_from=math.inf) if _is_still_growing(fire) else fire


def _cut_short(given: FireInputs) -> ValidityWarning | None:
    if _is_nominal(given):
        return None
    if _is_out(given):
        return CUT_BY_DURATION if "duration" in given else None
    time, temperature = (given["file"][name][-1] for name in ("time", "temperature"))
    end = f"the table ends at {time:g} min and {temperature:.0f} °C"
    mend = "give the whole fire or, for a furnace curve, nominal = true"
    if "duration" in given:
        return ValidityWarning("fire.duration", f"{CUT_BY_DURATION.reason} ({end}; {mend})", CUT_SHORT)
    return ValidityWarning("fire.file", f"{end}, before the member has passed its peak ({mend})", CUT_SHORT)


def _check(given: FireInputs) -> Iterator[Fault | StudyWarning]:
    times, temperatures = given["file"]["time"], given["file"]["temperature"]
    yield Fault("fire.file", "a fire needs at least two rows", len(times) < 2)
    yield Fault("fire.duration", f"the table ends at {times[-1]:g} min", given.get("duration", 0) > times[-1])
    if len(times) > 1 and _is_out(given) and _falls_at_once(times, temperatures):
        yield StudyWarning(
            f"fire.file: the gas falls from {temperatures[-2]:.0f} to {temperatures[-1]:.0f} °C in the last row, and "
            "the fire is taken to be out; if that row is a gap in the record, remove it",
            "the fire is taken to go out at once in the table's last row",
        )
    if 270 < temperatures[0] < 320 and times[0] == 0:
        yield StudyWarning(
            f'fire.file: the gas starts at {temperatures[0]:.0f} °C; if the table is in kelvin, write unit = "K"'
        )


MEASURED = FireModel(
    Section(
        "table",
        "Gas temperatures from a table, with straight lines between its rows",
        (
            *table_keys(TIME, _TEMPERATURE, kind="curve"),
            Flag("nominal", "the table is a furnace curve, whose end is the period of fire resistance", optional=True),
            *model_factor.keys("table"),
            CONVECTION.but(default=NATURAL_CONVECTION),
            DURATION.but(
                meaning="time after which nothing counts; by default the table's end, unless the fire is out by then",
                optional=True,
            ),
        ),
    ),
    _build,
    check=_check,
    is_nominal=_is_nominal,
    cut_short=_cut_short,
)
