"""The keys of a site study."""

from fireodds.base.inputs import POSITIVE, Choice, Numbers, Quantity, Range, Section
from fireodds.base.model import OUT_OF_RANGE
from fireodds.models.site import people, sources, weather
from fireodds.models.site.effects.effect_model import NAME

SITE = Section(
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
