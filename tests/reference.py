"""Plain float64 solutions, written apart from the package, that its kernels are held against."""

import itertools
import math

import numba
import numpy as np


def annex_a(load, opening, inertia, limit=20.0):
    """The gas temperature as a function of minutes, and the time of its peak, as Annex A words it."""
    gamma = (opening / inertia) ** 2 / (0.04 / 1160) ** 2
    t_lim, t_vent = limit / 60, 0.2e-3 * load / opening
    t_max, heating_gamma, x = t_vent, gamma, 1.0
    if t_vent <= t_lim:
        t_max, x = t_lim, t_lim / t_vent
        heating_gamma = (0.1e-3 * load / t_lim / inertia) ** 2 / (0.04 / 1160) ** 2
        if opening > 0.04 and load < 75 and inertia < 1160:
            k = 1 + (opening - 0.04) / 0.04 * (load - 75) / 75 * (1160 - inertia) / 1160
            heating_gamma *= k if k > 0 else 1
    star_max = t_vent * gamma
    rate = 625 if star_max <= 0.5 else 250 * (3 - star_max) if star_max < 2 else 250

    def heating(star):
        return 20 + 1325 * (1 - 0.324 * np.exp(-0.2 * star) - 0.204 * np.exp(-1.7 * star) - 0.472 * np.exp(-19 * star))

    def gas(minutes):
        hours = np.asarray(minutes) / 60
        cooling = heating(heating_gamma * t_max) - rate * (gamma * hours - star_max * x)
        return np.where(hours <= t_max, heating(heating_gamma * hours), np.maximum(cooling, 20))

    return gas, 60 * t_max


def constant_tables(conductivity=1.74, specific_heat=1020, density=2500):
    """Conductivity and heat capacity for each degree from 0 to 1600 °C."""
    return np.full(1601, float(conductivity)), np.full(1601, float(specific_heat * density))


def en1992_tables(limit="lower", moisture=1.5, density=2300):
    degrees = np.minimum(np.arange(1601) + 0.5, 1200)
    u = degrees / 100
    conductivity = 2 - 0.2451 * u + 0.0107 * u**2 if limit == "upper" else 1.36 - 0.136 * u + 0.0057 * u**2
    peak = np.interp(moisture, [0, 1.5, 3], [900, 1470, 2020])
    heat = np.where(degrees < 100, 900, np.interp(degrees, [115, 200, 400], [peak, 1000, 1100]))
    return conductivity, heat * density * np.interp(degrees, [115, 200, 400, 1200], [1, 0.98, 0.95, 0.88])


def slab(gas, minutes, thickness, depth, tables, convection=35.0, cell=1.0):
    """Times in minutes, and the temperature at `depth` mm, on a uniform mesh of about `cell` mm."""
    cells = round(thickness / cell)
    dx = thickness / 1000 / cells
    dt = 0.45 * tables[1].min() * dx / (tables[0].max() / dx + 900)
    steps = math.ceil(minutes * 60 / dt)
    times = np.linspace(0, minutes, steps + 1)
    gases = gas((times[1:] + times[:-1]) / 2)
    return times, _slab(gases, minutes * 60 / steps, dx, cells, depth / thickness * cells, *tables, convection)


@numba.njit(cache=True)
def _slab(gases, dt, dx, cells, position, conductivity, capacity, convection):
    temperature, flux = np.full(cells + 1, 20.0), np.zeros(cells + 2)
    history = np.full(len(gases) + 1, 20.0)
    node = min(int(position), cells - 1)
    for step, gas in enumerate(gases):
        face = temperature[0]
        flux[0] = convection * (gas - face) + 0.7 * 5.67e-8 * ((gas + 273) ** 4 - (face + 273) ** 4)
        for i in range(cells):
            between = int((temperature[i] + temperature[i + 1]) / 2)
            flux[i + 1] = conductivity[between] * (temperature[i] - temperature[i + 1]) / dx
        flux[-1] = 9 * (temperature[-1] - 20)
        for i in range(cells + 1):
            width = dx / 2 if i == 0 or i == cells else dx
            temperature[i] += dt * (flux[i] - flux[i + 1]) / (capacity[int(temperature[i])] * width)
        history[step + 1] = temperature[node] + (position - node) * (temperature[node + 1] - temperature[node])
    return history


def steel(gas, minutes, section_factor, convection=35.0, protection=None, dt=1.0):
    """Equation 4.25 of EN 1993-1-2 or, with (d_p in mm, λ_p, c_p, ρ_p), equation 4.27."""
    times = np.arange(0, minutes * 60 + dt / 2, dt) / 60
    gases, history = gas(times), [20.0]
    for before, after in itertools.pairwise([20.0, *gases[1:]]):
        t = history[-1]
        c = 425 + 0.773 * t - 1.69e-3 * t**2 + 2.22e-6 * t**3
        if t >= 600:
            c = 666 + 13002 / (738 - t) if t < 735 else 545 + 17820 / (t - 731) if t < 900 else 650
        if protection is None:
            flux = convection * (after - t) + 0.7 * 5.67e-8 * ((after + 273) ** 4 - (t + 273) ** 4)
            history.append(t + section_factor * flux * dt / (c * 7850))
            continue
        d, (k_p, c_p, rho_p) = protection[0] / 1000, protection[1:]
        phi = c_p * rho_p * d * section_factor / (c * 7850)
        rise = k_p * section_factor * (after - t) * dt / (d * c * 7850 * (1 + phi / 3)) - math.expm1(phi / 10) * (
            after - before
        )
        history.append(t + (max(rise, 0) if after > before else rise))
    return times, np.array(history)


def standard_fire(minutes):
    return 20 + 345 * np.log10(8 * minutes + 1)


def boarded_steel(gas, minutes, section_factor, protection, volumes=40, dt=2.0):
    """Conduction through (d_p in mm, λ_p, c_p, ρ_p), whose face is at the gas temperature, into steel at one
    temperature: cell-centred finite volumes and fully implicit steps."""
    times = np.arange(0, minutes * 60 + dt / 2, dt) / 60
    dx = protection[0] / 1000 / volumes
    gases = gas((times[1:] + times[:-1]) / 2)
    layer = protection[1] / dx, protection[2] * protection[3] * dx
    return times, _boarded_steel(gases, dt, volumes, *layer, 7850 / section_factor)


@numba.njit(cache=True)
def _boarded_steel(gases, dt, volumes, conductance, capacity, steel_mass):
    links = np.full(volumes + 2, conductance)
    links[0] = links[volumes] = 2 * conductance
    links[-1] = 0
    temperature, history = np.full(volumes + 1, 20.0), np.full(len(gases) + 1, 20.0)
    share, offset = np.zeros(volumes + 1), np.zeros(volumes + 1)
    for step, gas in enumerate(gases):
        t = temperature[-1]
        c = 425 + 0.773 * t - 1.69e-3 * t**2 + 2.22e-6 * t**3
        if t >= 600:
            c = 666 + 13002 / (738 - t) if t < 735 else 545 + 17820 / (t - 731) if t < 900 else 650
        for i in range(volumes + 1):
            held = (capacity if i < volumes else c * steel_mass) / dt
            share_before, offset_before = (share[i - 1], offset[i - 1]) if i else (0.0, gas)
            pivot = held + links[i] * (1 - share_before) + links[i + 1]
            share[i], offset[i] = links[i + 1] / pivot, (held * temperature[i] + links[i] * offset_before) / pivot
        temperature[-1] = history[step + 1] = offset[-1]
        for i in range(volumes - 1, -1, -1):
            temperature[i] = offset[i] + share[i] * temperature[i + 1]
    return history
