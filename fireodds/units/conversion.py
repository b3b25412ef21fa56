"""Units as people write them. A stated unit is converted or refused, never ignored."""

import re
import unicodedata
from functools import cache

from fireodds.base.constants import Record
from fireodds.base.errors import InputError
from fireodds.units.data import DATA


def spelling(unit: str) -> str:
    """`[MJ·m⁻²]`, `MJ per m^2` and `mj_m2` are all `mj/m2`."""
    text = unicodedata.normalize("NFKC", unit.replace("º", "°")).lower().replace("−", "-").replace("⁄", "/")
    text = re.sub(r"[()\[\]{}^]|\*\*", "", text).strip()
    text = re.sub(r"(°|deg(rees?)?)[\s_.]*(?=[cfk])", "", text)
    text = re.sub(r"[\s·.*_]([a-z]+)-(\d)$", lambda found: f"/{found[1]}{found[2].replace('1', '')}", text)
    return re.sub(r"\s", "", re.sub(r"[\s_]per[\s_]|_", "/", text))


@cache
def _units() -> dict[str, Record]:
    return {name: row for row in DATA.records("units") for name in row["spellings"].split("|")}


def is_unit(text: str) -> bool:
    return spelling(text) in _units()


def conversion(stated: str, wanted: str) -> tuple[float, float]:
    """The factor and the offset that take a value from one unit to the other."""
    if spelling(stated) == spelling(wanted) or spelling(stated) in ("-", "–"):
        return 1.0, 0.0
    source, target = _units().get(spelling(stated)), _units().get(spelling(wanted))
    if source is None or target is None or source["kind"] != target["kind"]:
        wanted = "a plain number" if wanted == "1" else wanted
        raise InputError(
            f"the unit {stated!r} cannot be converted to {wanted}; convert the values and change the heading"
        )
    return source["factor"] / target["factor"], (source["offset"] - target["offset"]) / target["factor"]
