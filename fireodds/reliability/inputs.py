"""The types of `[risk]`. Written by tools/input_types.py from the declarations of the keys."""

from typing import TypedDict

from fireodds.base.arrays import Real


class BarriersInputs(TypedDict, total=False):
    burn_out: Real
    sprinklers: Real
    brigade: Real


class RiskInputs(TypedDict, total=False):
    fire_frequency: Real
    ignition_frequency: Real
    occupancy: str
    protection: str
    floor_area: Real
    years: Real
    other_causes: Real
    target: str
    target_index: Real
    barriers: BarriersInputs
