"""The site study: its keys, its results, and their means and bands over the samples."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from fireodds.base.arrays import Array, Real
from fireodds.base.inputs import POSITIVE, Choice, Numbers, Quantity, Range, Section
from fireodds.base.model import OUT_OF_RANGE, Caution, Doubt, Evaluation, Fault, Inputs, Model
from fireodds.base.outputs import Axis, Output
from fireodds.models.site import people, societal, sources, weather
from fireodds.models.site.effect import NAME
from fireodds.models.site.polar import BEARINGS
from fireodds.models.site.releases import RELEASE
from fireodds.models.site.risk import SiteRisk, scenario_count, site_risk
from fireodds.models.site.sources import all_outcomes

_MOST_MAP_POINTS = 4_000_000
_BAND = Axis("fractile", "probability of not being exceeded", "1", (0.05, 0.5, 0.95))
_WIND_FROM = Axis(
    "wind_direction", "direction that the wind comes from, clockwise from north", "°", tuple(range(0, 360, 5))
)
_DEATHS = Axis("deaths", "number of deaths", "1", (1.0, 10.0, 100.0, 1000.0))

_SITE = Section(
    "site",
    "An industrial site on level ground. x is east and y is north",
    (
        Choice("terrain", "open country or town, for dispersion", ("rural", "urban"), default="rural"),
        Quantity("air_temperature", "temperature of the air", "°C", Range(-60, 60), default=15.0),
        Quantity("humidity", "relative humidity", "%", Range(1, 100), default=70.0),
        Quantity("receptor_height", "height at which people breathe a passive cloud", "m", Range(0, 100), default=0.0),
        Quantity(
            "toxic_exposure", "longest exposure to a toxic cloud", "min", Range(0, 1440, above=True), default=30.0
        ),
        Quantity("heat_exposure", "longest exposure to heat", "s", Range(0, 3600, above=True), default=20.0),
        Numbers(
            "concentrations", "concentrations to which to find each cloud's distance", "ppm", POSITIVE, optional=True
        ),
        Numbers(
            "origin",
            "latitude and longitude of x = 0, y = 0, for GeoJSON",
            "°",
            Range(-180, 180),
            increasing=False,
            optional=True,
        ),
        OUT_OF_RANGE.but(
            meaning="what to do outside an effect's validity range: compute as given and mark, or stop",
            options=("mark", "error"),
        ),
        Section(
            "grid",
            "The map's points, such as { start = -500, stop = 500, step = 10 }",
            tuple(Numbers(key.name, key.meaning, "m", key.limits) for key in (people.X, people.Y)),
        ),
        *weather.KEYS,
        sources.SOURCES,
        *people.KEYS,
        Section(
            "equipment",
            "Atmospheric tanks that a fire or blast may spread to. One with a source's name is spared that "
            "source's effects",
            (
                NAME,
                people.X.but(default=None),
                people.Y.but(default=None),
                Quantity("volume", "volume of the tank", "m³", Range(1, 3e5)),
            ),
            repeated=True,
            optional=True,
        ),
    ),
)

_SCALARS = (
    Output("expected_fatalities", "expected number of deaths", "1/year", worse="higher"),
    Output("most_fatalities", "deaths in the worst scenario", worse="higher"),
    Output(
        "guide_value_ratio",
        "highest F N²/10⁻³ from N = 10; over 1, the curve passes the Dutch guide value",
        worse="higher",
    ),
)


def _names(name: str, meaning: str, entries: Any) -> Axis:
    return Axis(name, meaning, "1", tuple(entry if isinstance(entry, str) else entry["name"] for entry in entries))


def _pooled(site: Inputs) -> dict[str, Output]:
    """The results that are more than one number, without those for which the study names nothing."""
    x, y = (Axis(key.name, key.meaning, "m", site["grid"][key.name]) for key in (people.X, people.Y))
    category, point = (
        _names("category", "kind of people", people.categories(site)),
        _names("point", "named point", people.named_points(site)),
    )
    source, classes = (
        _names("source", "source of danger", site["sources"]),
        _names("weather", "weather class", weather.labels(site)),
    )
    outcomes = all_outcomes(site)
    scenario = Axis(
        "scenario",
        "outcome, weather, period and wind direction",
        "1",
        range(scenario_count(outcomes, len(classes.values))),
    )
    clouds = _names("cloud", "outcome with a cloud", [outcome.label for outcome in outcomes if outcome.effect.is_cloud])
    level = Axis("concentration", "concentration", "ppm", site.get("concentrations", ()))
    decade = Axis("risk_decade", "lower edge of the bin of individual risk", "1/year", societal.DECADES)
    yearly = "1/year"
    outputs = [
        Output(
            "local_risk", "risk of death for someone always there without shelter", yearly, axes=(y, x), dtype="float32"
        ),
        Output(
            "individual_risk",
            "risk of death, with presence and shelter",
            yearly,
            axes=(category, y, x),
            dtype="float32",
        ),
        Output("point_risk", "local risk at the named points", yearly, axes=(point,), listed=True),
        Output(
            "point_individual_risk", "individual risk at the named points", yearly, axes=(point, category), listed=True
        ),
        Output("source_risk", "local risk at the named points, by source", yearly, axes=(point, source)),
        Output("frequency_of_deaths", "frequency of so many deaths or more", yearly, axes=(_DEATHS,), listed=True),
        Output(
            "people_by_risk", "people whose yearly individual risk is in the decade from", axes=(decade,), listed=True
        ),
        Output(
            "escalation_frequency",
            "frequency of a tank failing through a fire or blast",
            yearly,
            axes=(_names("equipment", "tank", site.get("equipment", [])),),
            listed=True,
        ),
        Output(
            "distance_to_concentration",
            "farthest distance to a concentration",
            "m",
            axes=(clouds, classes, level),
            listed=True,
        ),
        Output("wind_rose", "share of the year with wind from each 5°", axes=(_WIND_FROM,)),
        Output("scenario_frequency", "frequency of each scenario", yearly, axes=(scenario,), dtype="float32"),
        Output("scenario_deaths", "deaths in each scenario", axes=(scenario,), dtype="float32"),
    ]
    return {output.name: output.but(pooled=True) for output in outputs if all(output.shape)}


def _results(site: Inputs, risk: SiteRisk) -> dict[str, Real]:
    frequencies, deaths = (
        np.concatenate([np.ravel(pair[side]) for pair in risk.scenarios]).astype(np.float32) for side in (0, 1)
    )
    towards = np.sum([one.time.sum(axis=0) for one in weather.weathers(site)], axis=0)
    per_bin = BEARINGS // len(_WIND_FROM.values)
    return {
        "expected_fatalities": np.sum(frequencies.astype(float) * deaths),
        "most_fatalities": deaths[frequencies > 0].max(initial=0),
        "guide_value_ratio": societal.guide_ratio(frequencies, deaths),
        "local_risk": risk.maps[0],
        "individual_risk": risk.maps[1:],
        "point_risk": risk.at_points[:, 0].sum(axis=0),
        "point_individual_risk": risk.at_points[:, 1:].sum(axis=0).T,
        "source_risk": risk.at_points[:, 0].T,
        "frequency_of_deaths": societal.exceedance(frequencies, deaths, np.array(_DEATHS.values)),
        "people_by_risk": societal.people_by_risk(risk.of_people, risk.population.people),
        "escalation_frequency": risk.escalation,
        "distance_to_concentration": np.array(risk.distances),
        "wind_rose": np.roll(towards, BEARINGS // 2 + per_bin // 2).reshape(-1, per_bin).sum(axis=1),
        "scenario_frequency": frequencies,
        "scenario_deaths": deaths,
    }


def _doubts(site: Inputs) -> dict[tuple[str, str], Doubt]:
    """One for each limit of each kind of effect in the study."""
    beyond = {"grid": "still lethal at 50 km, where the sums end"}
    effects = {outcome.effect.name: {**outcome.effect.limits, **beyond} for outcome in all_outcomes(site)}
    return {
        (name, limit): Doubt(f"site.{name}", f"an outcome is {reason}", site["out_of_range"])
        for name, limits in effects.items()
        for limit, reason in limits.items()
    }


def _one_row(tree: Any, row: int, in_table: bool = False) -> Any:
    if isinstance(tree, dict):
        return {name: _one_row(branch, row, in_table or name == "file") for name, branch in tree.items()}
    if isinstance(tree, list):
        return [_one_row(branch, row) for branch in tree]
    return (
        tree[row]
        if isinstance(tree, np.ndarray) and tree.ndim and not in_table
        else tree[()]
        if isinstance(tree, np.ndarray)
        else tree
    )


def _evaluate(inputs: Inputs, rows: int) -> Evaluation:
    """A sample is large arrays in itself, so they are taken one at a time."""
    site = inputs["site"]
    outputs, doubts = (*_SCALARS, *_pooled(site).values()), _doubts(site)
    evaluation = Evaluation(
        {output: np.full((rows, *output.shape), np.nan, output.dtype) for output in outputs},
        {doubt: np.zeros(rows, bool) for doubt in doubts.values()},
    )
    for row in range(rows):
        sample = _one_row(site, row)
        try:
            risk = site_risk(sample)
        except FloatingPointError:
            continue
        results = _results(sample, risk)
        for output in outputs:
            evaluation.values[output][row] = np.reshape(results[output.name], output.shape)
        for limit in risk.outside:
            evaluation.doubts[doubts[limit]][row] = True
    return evaluation


def _pool(outputs: Mapping[Output, Array]) -> dict[Output, Array]:
    """Means over the samples and, if there are several, bands. One sample that was not computed makes them all NaN."""
    named = {output.name: (output, values) for output, values in outputs.items()}
    steps, curves = societal.curves(named.pop("scenario_frequency")[1], named.pop("scenario_deaths")[1])
    fatalities = Axis("fatalities", "number of deaths, N", "1", tuple(steps.tolist()))
    pooled = {}
    for output, values in (
        *named.values(),
        (Output("exceedance_frequency", "frequency of N deaths or more", "1/year", axes=(fatalities,)), curves),
    ):
        pooled[output] = values.mean(axis=1, dtype=float)
        if values.shape[1] > 1 and output.name != "wind_rose":
            band = output.but(
                name=f"{output.name}_band", meaning=f"{output.meaning}: fractiles over the samples", listed=False
            )
            pooled[band.along(_BAND, *output.axes)] = np.moveaxis(
                np.quantile(values, np.array(_BAND.values), axis=1), 0, 1
            )
    if "source_risk" in named:
        output = named["source_risk"][0]
        with np.errstate(invalid="ignore"):
            shares = pooled[output] / pooled[output].sum(axis=-1, keepdims=True)
        pooled[
            output.but(name="source_share", meaning="each source's share of the local risk", unit="1", listed=True)
        ] = shares
    return pooled


def _review(inputs: Inputs) -> Iterator[Fault | Caution]:
    site = inputs["site"]
    yield from (*weather.review(site), *people.review(site), *sources.review(site))
    across = [len(site["grid"][name]) for name in "xy"]
    yield Fault(
        "site.grid",
        f"a map needs 2 or more points each way, and at most {_MOST_MAP_POINTS:,} in all",
        min(across) < 2 or across[0] * across[1] > _MOST_MAP_POINTS,
    )
    origin = site.get("origin", (0, 0))
    yield Fault(
        "site.origin",
        "write [latitude, longitude], with the latitude within 85°",
        len(origin) != 2 or abs(origin[0]) > 85,
    )
    outcomes = all_outcomes(site)
    labelled = {"sources": site["sources"], "points": people.named_points(site), "equipment": site.get("equipment", [])}
    for key, entries in labelled.items():
        yield Fault(
            f"site.{key}", "two of them have the same name", len({entry["name"] for entry in entries}) < len(entries)
        )
    yield Fault(
        "site.sources",
        "two outcomes of one event have the same name",
        len({one.label for one in outcomes}) < len(outcomes),
    )
    if not {"weather", "weather_table"} & site.keys() and any(one.effect.windborne(one.given) for one in outcomes):
        yield Fault(
            "site.weather", "missing; an outcome depends on the wind, so give [[site.weather]] or [site.weather_table]"
        )
    if not {"population", "population_table"} & site.keys():
        yield Caution("site.population: none is given, so there are no deaths to count")


def _methods(inputs: Inputs) -> Iterator[str]:
    yield (
        "Local, individual and societal risk, with the Purple Book's rules for shelter; the wind takes every "
        "direction within its sector"
    )
    for outcome in all_outcomes(inputs["site"]):
        if release := outcome.event.get("release"):
            yield RELEASE[release["model"]].meaning
        yield outcome.effect.meaning
        if harm := outcome.given.get("harm"):
            yield outcome.effect.section["harm"][harm["model"]].meaning + (
                f", for {harm['substance']}" if "substance" in harm else ""
            )
    if "equipment" in inputs["site"]:
        yield "Escalation by Landucci and others (2009) for fire, and by the structural probit for blast"


MODEL = Model(
    "site", (_SITE,), _evaluate, review=_review, methods=_methods, pool=_pool, default_samples=100, rows_at_once=4
)
