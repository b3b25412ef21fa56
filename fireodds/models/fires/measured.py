"""A fire from the user's own table: a furnace test, or the output of a zone or CFD model."""

from collections.abc import Iterator

from fireodds.base.inputs import Column, Range, Section, table_keys
from fireodds.base.model import Caution, Fault, Inputs, Validity
from fireodds.models.fires.fire import NATURAL_CONVECTION, Fire
from fireodds.models.fires.model import CONVECTION, DURATION, FireModel
from fireodds.models.fires.tabulated import tabulated_fire

_COLUMNS = (
    Column(
        "time",
        "time",
        "min",
        Range(0, DURATION.limits.upper),
        ("t", "elapsed time", "simulation time"),
        increasing=True,
    ),
    Column(
        "temperature",
        "gas temperature",
        "°C",
        Range(-60, 2000),
        ("gas temperature", "furnace temperature", "temp"),
        pick=True,
    ),
)


def _build(given: Inputs, inputs: Inputs, validity: Validity) -> Fire:
    return tabulated_fire(given["file"]["time"], given["file"]["temperature"])


def _check(given: Inputs) -> Iterator[Fault | Caution]:
    times, temperatures = given["file"]["time"], given["file"]["temperature"]
    yield Fault("fire.file", "a fire needs at least two rows", len(times) < 2)
    yield Fault("fire.duration", f"the table ends at {times[-1]:g} min", given.get("duration", 0) > times[-1])
    if "duration" not in given:
        yield Caution(
            f"fire.file: the table ends at {times[-1]:g} min and {temperatures[-1]:.0f} °C; a member that "
            f"heats on after that is not followed"
        )
    if 270 < temperatures[0] < 320 and times[0] == 0:
        yield Caution(
            f"fire.file: the gas starts at {temperatures[0]:.0f} °C; if the table is in kelvin, say so in its heading"
        )


MEASURED = FireModel(
    Section(
        "table",
        "Gas temperatures from a table, with straight lines between its rows",
        (
            *table_keys(*_COLUMNS),
            CONVECTION.but(default=NATURAL_CONVECTION),
            DURATION.but(meaning="time after which nothing counts; by default the table's end", optional=True),
        ),
    ),
    _build,
    check=_check,
)
