"""Structural steel's heat capacity and critical temperature, and the heating of a bare section: EN 1993-1-2:2005."""

from dataclasses import dataclass

import numpy as np

from fireodds.base.arrays import Array, Real, per_row
from fireodds.base.jit import inlined, kernel
from fireodds.base.lanes import maximum, rows_of, where
from fireodds.models.structure.fires.fire import Fire
from fireodds.models.structure.fires.gas import STEPS
from fireodds.models.structure.heat_transfer import AMBIENT, net_heat_flux, transfer_coefficient
from fireodds.models.structure.kernels.march import Heating, Watch, march, step_to_peak
from fireodds.models.structure.kernels.watch import Work, next_gas, watch

DENSITY = 7850.0
# In seconds, 4.2.5.1(4).
_BARE_STEP = 5.0


@dataclass(frozen=True)
class SteelSection:
    """`section_factor` is in 1/m, with any shadow effect in it. A `specific_heat` of 0 stands for the law of
    3.4.1.2."""

    section_factor: Real
    emissivity: Real = 0.7
    specific_heat: Real = 0.0


def critical_temperature(utilisation: Real) -> Real:
    """θ_a,cr in °C, equation 4.22, from μ0, which counts as at least 0.013. Above 1 the member fails cold."""
    held = np.clip(utilisation, 0.013, 1)
    return np.where(np.asarray(utilisation) > 1, AMBIENT, 39.19 * np.log(1 / (0.9674 * held**3.833) - 1) + 482)


@inlined
def specific_heat(temperature: Real) -> Real:
    """c_a in J/kgK, 3.4.1.2."""
    rising = temperature < 735
    peak = where(rising, 666, 545) + where(rising, 13002, 17820) / where(rising, 738 - temperature, temperature - 731)
    cool = 425 + temperature * (0.773 + temperature * (-1.69e-3 + temperature * 2.22e-6))
    return where(temperature < 600, cool, where(temperature < 900, peak, 650))


@inlined
def heat_capacity(temperature: Real, constant: Real) -> Real:
    """In J/kgK: the `constant` one or, if that is 0, the law's."""
    return where(constant > 0, constant, specific_heat(temperature))


def time_step(fire: Fire, section: SteelSection, conductance: Real, longest: float, refine: int, rows: int) -> Array:
    """In minutes, from `longest` in seconds. A very thin section or protection, with its `conductance` in W/m²K, gets a
    shorter step, with which it cannot overshoot the gas."""
    response = (
        DENSITY * heat_capacity(np.float64(AMBIENT), section.specific_heat) / (section.section_factor * conductance)
    )
    return per_row(step_to_peak(fire, np.minimum(longest, response) / 60 / refine), rows)


def heat_bare(fire: Fire, section: SteelSection, watched: Watch, rows: int, refine: int = 1) -> Heating:
    conductance = transfer_coefficient(fire.peak_temperature, fire.convection, section.emissivity)
    step = time_step(fire, section, conductance, _BARE_STEP, refine, rows)
    member = [
        60 * step * (section.section_factor / DENSITY),
        fire.convection,
        section.emissivity,
        section.specific_heat,
    ]
    return march(_heat_bare, fire, member, step, watched)[0]


@kernel
def _heat_bare(work: Work) -> None:
    """Equation 4.25."""
    trace = rows_of(work.traces, 0)
    for group in range(len(work.members)):
        member = rows_of(work.members, group)
        pace, convection, emissivity, constant = member[0], member[1], member[2], member[3]
        steel = trace[0] = rows_of(work.initial, group)[0]
        running = True
        while running:
            gas = next_gas(work, group)
            for step in range(STEPS):
                steel += pace * net_heat_flux(gas[step], steel, convection, emissivity) / heat_capacity(steel, constant)
                trace[step + 1] = steel
            running = watch(work, group, maximum(steel, gas[STEPS - 1]))
