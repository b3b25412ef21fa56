"""A steel member's second calculation, by the plain solvers. Its resistance is a formula of its temperature."""

import math
from dataclasses import replace
from functools import cache

from fireodds.base.model import Rechecked
from fireodds.models.structure.accuracy import temperature_accuracy
from fireodds.models.structure.kernels.lumped_section import SteelSection
from fireodds.models.structure.kernels.protected_steel import conduction_share, heaviness
from fireodds.models.structure.materials.protection import Protection
from fireodds.models.structure.members.plain_equivalence import (
    TimeOfEffect,
    rechecked_time,
    time_of_peak,
    time_to_reach,
)
from fireodds.models.structure.members.steel.needed_protection import THICKEST, THINNEST
from fireodds.models.structure.plain.exposure import Exposure
from fireodds.models.structure.plain.steel_heat import SteelHistory, heat_bare_steel, heat_protected_steel


def heated(exposure: Exposure, section: SteelSection, protection: Protection | None) -> SteelHistory:
    if protection is None:
        return heat_bare_steel(exposure, section.section_factor, section.emissivity, section.specific_heat)
    share = float(conduction_share(section, protection))
    return heat_protected_steel(exposure, section.section_factor, section.specific_heat, protection, share)


def time_when_bare(peak: Rechecked, section: SteelSection) -> Rechecked:
    """The equivalent time, for the `section` as it is in the standard fire."""
    return rechecked_time(lambda standard: [time_of_peak(peak, *heated(standard, section, None))])


def time_when_protected(
    exposure: Exposure, section: SteelSection, protection: Protection, critical: float
) -> Rechecked:
    """The equivalent time. A more severe fire is one that needs the protection that keeps the steel cooler."""

    @cache
    def needed(severity: int) -> Protection | None:
        wanted = critical - severity * float(temperature_accuracy(critical))
        layer = _needed_layer(exposure, section, protection, wanted)
        if layer is not None and layer.method == "eurocode" and heaviness(section, layer) > 0:
            return _needed_layer(exposure, section, replace(protection, method="auto"), wanted)
        return layer

    def readings(standard: Exposure) -> list[TimeOfEffect]:
        def time_of_effect(severity: int) -> float:
            layer = needed(severity)
            return 0.0 if layer is None else time_to_reach(critical, *heated(standard, section, layer))

        return [time_of_effect]

    return rechecked_time(readings)


def _needed_layer(exposure: Exposure, section: SteelSection, protection: Protection, peak: float) -> Protection | None:
    """The thinnest that keeps the steel to this `peak`, or None if it needs none."""
    from scipy.optimize import brentq

    @cache
    def excess(log_thickness: float) -> float:
        layer = replace(protection, thickness=math.exp(log_thickness))
        return float(heated(exposure, section, layer).temperatures.max() - peak)

    thinner = thicker = math.log(THINNEST)
    if excess(thinner) <= 0:
        return None
    while excess(thicker) > 0:
        if thicker >= math.log(THICKEST):
            return replace(protection, thickness=THICKEST)
        thinner, thicker = thicker, min(thicker + 1, math.log(THICKEST))
    return replace(protection, thickness=math.exp(brentq(excess, thinner, thicker, xtol=1e-3)))
