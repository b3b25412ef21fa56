"""The sums of risk for one sample of a site: over sources, outcomes, weather, day and night, and wind direction."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from fireodds.base.arrays import Array
from fireodds.models.site import people, polar
from fireodds.models.site.air import ZERO_CELSIUS, Air
from fireodds.models.site.effects.effect_model import Footprint, Setting
from fireodds.models.site.inputs import (
    SiteInputs,
    SourceInputs,
)
from fireodds.models.site.polar import ANGLES, BEARINGS, RADII, Places
from fireodds.models.site.releases.discharge import release_of
from fireodds.models.site.sources import Outcome, outcomes_of
from fireodds.models.site.weather import PERIODS, Weather, weathers

_NEGLIGIBLE_LETHALITY = 1e-9
_ONE_SIDE = ANGLES[: BEARINGS // 2 + 1]


@dataclass
class SiteRisk:
    """Risks are a year's. `scenarios` holds pairs of arrays: frequencies, and the deaths that go with them.

    `maps` and `at_points` have the local risk first and then each category's individual risk, and `at_points` has
    one entry for each source. `outside` holds the validity limits passed, as (effect, limit).
    """

    maps: Array
    at_points: Array
    of_people: Array
    escalation: Array
    population: people.Population
    scenarios: list[tuple[Array, Array]] = field(default_factory=list)
    distances: list[list[float]] = field(default_factory=list)
    outside: set[tuple[str, str]] = field(default_factory=set)


def site_risk(site: SiteInputs) -> SiteRisk:
    x, y, points = np.array(site["grid"]["x"]), np.array(site["grid"]["y"]), people.named_points(site)
    population = people.population_of(site, min(np.diff(x).min(), np.diff(y).min()))
    layers, classes = 1 + len(population.exposure), weathers(site)
    maps, at_points = np.zeros((layers, len(y), len(x))), np.zeros((len(site["sources"]), layers, len(points)))
    risk = SiteRisk(maps, at_points, np.zeros(len(population.x)), np.zeros(len(site.get("equipment", []))), population)
    for index, source in enumerate(site["sources"]):
        homes = Places.at(population.x - source["x"], population.y - source["y"])
        fields = _add_source(risk, site, index, classes, _people_present(population, homes))
        _add_to_maps(risk.maps, fields, x - source["x"], y - source["y"])
        at_named = Places.at(
            np.array([point["x"] for point in points]) - source["x"],
            np.array([point["y"] for point in points]) - source["y"],
        )
        for layer, one in enumerate(fields):
            risk.at_points[index, layer] = at_named.read(one)
            risk.of_people += np.where(population.category + 1 == layer, homes.read(one), 0)
    return risk


def _add_to_maps(maps: Array, fields: Array, east: Array, north: Array) -> None:
    """In strips that stay in the processor's cache."""
    height = max(2**14 // len(east), 1)
    for start in range(0, len(north), height):
        strip = Places.at(east, north[start : start + height, None])
        for layer, one in zip(maps, fields, strict=True):
            layer[start : start + height] += strip.read(one)


def _people_present(population: people.Population, homes: Places) -> Array:
    """Spectra of the people around a source, shaped (period, indoors or out, ring, harmonic)."""
    present = population.people * np.moveaxis(population.exposure[population.category], 0, -1)
    return np.fft.rfft([[homes.spread(amounts) for amounts in period] for period in present])


def _add_source(risk: SiteRisk, site: SiteInputs, index: int, classes: list[Weather], present: Array) -> Array:
    """Adds the source's scenarios to `risk`, and returns its risks shaped (layer, ring, bearing)."""
    source, exposure = site["sources"][index], risk.population.exposure
    spectra, rings = np.zeros((1 + len(exposure), len(RADII), BEARINGS // 2 + 1), complex), 0
    for outcome in outcomes_of(source, index + 1):
        for footprint, time in _footprints(outcome, site, classes):
            lethality = _on_grid(footprint, outcome, risk)
            count, harmonics = lethality.shape[1:]
            frequency, rings = outcome.frequency * time, max(rings, count)
            roses = np.fft.rfft(frequency)[:, :harmonics]
            spectra[0, :count, :harmonics] += lethality[0] * roses.sum(axis=0)
            for shelter, by_category in enumerate(np.einsum("cps,ph->sch", exposure, roses), 1):
                spectra[1:, :count, :harmonics] += lethality[shelter] * by_category[:, None]
            deaths = polar.by_bearing(np.einsum("psrh,srh->ph", present[..., :count, :harmonics], lethality[1:]))
            risk.scenarios.append((frequency, deaths) if harmonics > 1 else (frequency.sum(axis=1), deaths[:, 0]))
            risk.escalation += _escalation(footprint, frequency.sum(axis=0), source, site)
            if footprint.distance_to:
                risk.distances.append([footprint.distance_to(ppm) for ppm in site.get("concentrations", ())])
    return polar.by_bearing(spectra[:, : rings + 1])


def _footprints(outcome: Outcome, site: SiteInputs, classes: list[Weather]) -> Iterator[tuple[Footprint, Array]]:
    """Each with the share of the year that it stands for, by period and bearing."""
    release = release_of(outcome.event["release"]) if "release" in outcome.event else None
    air = Air(site["air_temperature"] + ZERO_CELSIUS, site["humidity"] / 100, site["terrain"])
    if not outcome.effect.windborne(outcome.given):
        yield (
            outcome.effect.footprint(outcome.given, Setting(release, air, site)),
            np.sum([one.time for one in classes], axis=0),
        )
        return
    for one in classes:
        setting = Setting(release, replace(air, stability=one.stability, wind_speed=one.wind_speed), site)
        yield outcome.effect.footprint(outcome.given, setting), one.time


def _on_grid(footprint: Footprint, outcome: Outcome, risk: SiteRisk) -> Array:
    """The spectra of the three lethalities, shaped (3, ring, harmonic), as far out as there is any."""
    windborne = outcome.effect.windborne(outcome.given)
    scouted = np.array(
        np.broadcast_arrays(*footprint.lethality(RADII[:, None], _ONE_SIDE[:: 15 if windborne else BEARINGS]))
    ).max(axis=(0, 2))
    limits = {**footprint.outside(RADII[scouted >= 0.01].max(initial=0)), "grid": scouted[-1] > 1e-6}
    risk.outside |= {(outcome.effect.name, limit) for limit, passed in limits.items() if passed}
    # The scouting can miss the far corner of a wide cloud, so a margin is added.
    count = min(np.flatnonzero(~(scouted <= _NEGLIGIBLE_LETHALITY)).max(initial=0) + 20, len(RADII))
    lethality = np.array(
        np.broadcast_arrays(*footprint.lethality(RADII[:count, None], _ONE_SIDE if windborne else _ONE_SIDE[:1]))
    )
    if np.isnan(lethality).any():
        raise FloatingPointError
    # The source's own place has no bearing, and is in whatever surrounds it.
    lethality[:, 0] = lethality[:, :2].max(axis=(1, 2))[:, None]
    return polar.spectrum(lethality) if windborne else BEARINGS * lethality


def _escalation(footprint: Footprint, by_bearing: Array, source: SourceInputs, site: SiteInputs) -> Array:
    frequencies = np.zeros(len(site.get("equipment", [])))
    for index, tank in enumerate(site.get("equipment", [])):
        east, north = tank["x"] - source["x"], tank["y"] - source["y"]
        if footprint.damage and tank["name"] != source["name"]:
            frequencies[index] = np.sum(
                by_bearing * footprint.damage(np.hypot(east, north), np.arctan2(east, north) - ANGLES, tank["volume"])
            )
    return frequencies


def scenario_count(outcomes: list[Outcome], classes: int) -> int:
    return len(PERIODS) * sum(
        classes * BEARINGS if outcome.effect.windborne(outcome.given) else 1 for outcome in outcomes
    )
