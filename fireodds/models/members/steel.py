"""The temperature of a steel section, bare or protected, and its critical temperature: EN 1993-1-2:2005."""

from dataclasses import dataclass, replace

import numpy as np

from fireodds.base.arrays import Real, per_row
from fireodds.base.jit import inlined, kernel
from fireodds.models.fires.fire import Fire
from fireodds.models.heat_transfer import AMBIENT, net_heat_flux, transfer_coefficient
from fireodds.models.kernels.gas import STEPS
from fireodds.models.kernels.lanes import exp, maximum, rows_of, where
from fireodds.models.kernels.march import Heating, Watch, march, step_to_peak
from fireodds.models.kernels.watch import Work, next_gas, watch

DENSITY = 7850.0
# In seconds. 4.2.5 allows 5 and 30; the second would put the peak of a light section several degrees out.
_BARE_STEP, _PROTECTED_STEP = 5.0, 10.0


@dataclass(frozen=True)
class Protection:
    """Fire protection: its thickness in mm, and λ_p, c_p and ρ_p in SI units."""

    thickness: Real
    conductivity: Real
    specific_heat: Real
    density: Real


@dataclass(frozen=True)
class SteelSection:
    """`section_factor` is in 1/m, with any shadow effect in it. A `specific_heat` of 0 stands for the law of
    3.4.1.2."""

    section_factor: Real
    protection: Protection | None = None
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


def heat_steel(fire: Fire, section: SteelSection, watched: Watch, rows: int, refine: int = 1) -> Heating:
    """A very thin section or protection gets a shorter step, with which it cannot overshoot the gas."""
    per_kilogram, protection = section.section_factor / DENSITY, section.protection
    least_heat = np.where(section.specific_heat > 0, section.specific_heat, specific_heat(np.float64(AMBIENT)))
    if protection is None:
        longest, conductance = (
            _BARE_STEP,
            transfer_coefficient(fire.peak_temperature, fire.convection, section.emissivity),
        )
    else:
        longest, conductance = _PROTECTED_STEP, protection.conductivity / protection.thickness * 1000
    step = per_row(
        step_to_peak(fire, np.minimum(longest, least_heat / (per_kilogram * conductance)) / 60 / refine), rows
    )
    if protection is None:
        member = [60 * step * per_kilogram, fire.convection, section.emissivity, section.specific_heat]
        return march(_heat_bare, fire, member, step, watched)[0]
    stored = protection.specific_heat * protection.density * protection.thickness / 1000 * per_kilogram
    # Equation 4.27 warms the steel whenever the gas cools, so a later, higher peak is possible while the fire lasts.
    fire = replace(fire, calm_from=np.maximum(fire.calm_from, fire.burning_time))
    return march(
        _heat_protected, fire, [60 * step * per_kilogram * conductance, stored, section.specific_heat], step, watched
    )[0]


@inlined
def _heat_capacity(temperature: Real, constant: Real) -> Real:
    return where(constant > 0, constant, specific_heat(temperature))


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
                steel += (
                    pace * net_heat_flux(gas[step], steel, convection, emissivity) / _heat_capacity(steel, constant)
                )
                trace[step + 1] = steel
            running = watch(work, group, maximum(steel, gas[STEPS - 1]))


@kernel
def _heat_protected(work: Work) -> None:
    """Equation 4.27."""
    trace = rows_of(work.traces, 0)
    for group in range(len(work.members)):
        member = rows_of(work.members, group)
        pace, stored, constant = member[0], member[1], member[2]
        steel = earlier_gas = trace[0] = rows_of(work.initial, group)[0]
        running = True
        while running:
            gas = next_gas(work, group)
            for step in range(STEPS):
                capacity, gas_rise = _heat_capacity(steel, constant), gas[step] - earlier_gas
                rise = (
                    pace * (gas[step] - steel) / (capacity + stored * (1 / 3))
                    - (exp(0.1 * stored / capacity) - 1) * gas_rise
                )
                steel += where(gas_rise > 0, maximum(rise, 0), rise)
                trace[step + 1], earlier_gas = steel, gas[step]
            running = watch(work, group, maximum(steel, earlier_gas))
