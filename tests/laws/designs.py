"""Seeded concrete designs such as engineers build, each as a study with nothing random.

Half are in the standard fire, and half in a natural one that is followed until the member is cold again.
"""

import math

import numpy as np

DIAMETERS = (12, 16, 20, 25, 32)


class _Dice:
    def __init__(self, member, number):
        self.generator = np.random.default_rng([number, *member.encode()])

    def pick(self, *options, odds=None):
        chances = None if odds is None else np.divide(odds, sum(odds))
        return options[self.generator.choice(len(options), p=chances)]

    def steps(self, lower, upper, step):
        return float(lower + step * self.generator.integers(round((upper - lower) / step), endpoint=True))

    def spread(self, lower, upper):
        """Evenly in the logarithm."""
        return float(lower * (upper / lower) ** self.generator.random())

    def chance(self, share):
        return self.generator.random() < share


def _fire(dice):
    if dice.chance(0.5):
        return {"model": "standard", "duration": dice.pick(30, 60, 90, 120, 180, 240, odds=(2, 4, 4, 4, 1, 0.5))}
    if dice.chance(0.8):
        return {
            "model": "parametric",
            "enclosure_fire_load": dice.spread(70, 400),
            "opening_factor": dice.spread(0.025, 0.15),
            "thermal_inertia": dice.spread(600, 2200),
            "growth": dice.pick("slow", "medium", "fast"),
        }
    length, width = dice.steps(6, 20, 1), dice.steps(4, 10, 1)
    return {
        "model": "zone",
        "length": length,
        "width": width,
        "height": 3.0,
        "opening_area": length * width * dice.spread(0.1, 0.25),
        "opening_height": 1.6,
        "thermal_inertia": dice.spread(800, 2200),
        "fire_load": dice.spread(300, 1200),
        "growth": "medium",
        "heat_release_rate": 250,
    }


def _concrete(dice):
    return {
        "conductivity_limit": dice.pick("lower", "upper", odds=(3, 1)),
        "moisture": dice.pick(0.0, 1.5, 3.0, odds=(1, 4, 2)),
        "density": dice.pick(2300.0, 2400.0),
        "aggregate": dice.pick("siliceous", "calcareous", odds=(3, 1)),
    }


def _strength(dice):
    """The load decides no resistance, so it is any that the member can weigh."""
    return {
        "permanent_load": 40.0,
        "imposed_load": 0.0,
        "combination_factor": 0.5,
        "steel": dice.pick("hot-rolled", "cold-worked", odds=(3, 1)),
        "steel_strength": dice.pick(420.0, 500.0, 560.0, odds=(1, 4, 1)),
        "concrete_strength": dice.pick(
            20.0, 25.0, 30.0, 35.0, 40.0, 50.0, 60.0, 80.0, 90.0, odds=(1, 3, 5, 3, 3, 2, 1, 0.5, 0.5)
        ),
    }


def _row(face, count, diameter, **own):
    return {"face": face, "count": count, "diameter": diameter, **own}


def _fitting(width, cover, diameter):
    """The most bars that leave a diameter, and at least 25 mm, between them."""
    return max(int((width - 2 * cover) // (diameter + max(diameter, 25))) + 1, 2)


def _column(dice):
    width = dice.steps(200, 600, 50)
    depth = width if dice.chance(0.5) else min(max(50 * round(width * dice.spread(0.4, 2.5) / 50), 200.0), 900.0)
    cover, diameter = dice.steps(30, 60, 5), dice.pick(*DIAMETERS[: 3 + (min(width, depth) >= 300) * 2])
    count = min(dice.pick(2, 3, 4, 5, odds=(4, 4, 2, 1)), _fitting(width, cover, diameter))
    bars = [_row("bottom", count, diameter), _row("top", count, diameter)]
    if dice.chance(0.15):
        bars[dice.pick(0, 1)] = _row(bars[0]["face"], 2, 12)
        bars[0]["face"], bars[1]["face"] = "bottom", "top"
    if depth >= 300 and dice.chance(0.5):
        bars.append(_row("sides", 1 + int(depth >= 500), diameter))
    length = dice.steps(2, 5, 0.25) if dice.chance(0.8) else dice.steps(0.5, 9, 0.25)
    least = max(2.5 * length, depth / 30, 20)
    kind = dice.pick("least", "usual", "far", odds=(4, 4, 2))
    share = {"least": 0, "usual": dice.spread(0.08, 0.5), "far": dice.spread(0.5, 3)}[kind]
    strength = {"buckling_length": length, "eccentricity": max(least, share * depth)}
    if dice.chance(0.25):
        strength["lateral_eccentricity"] = width * dice.spread(0.05, 1)
    if dice.chance(0.15):
        strength["lateral_buckling_length"] = length * dice.pick(0.5, 0.7, 1.5, 2)
    exposed = dice.pick("four-sides", "three-sides", "one-side", odds=(6, 2, 1))
    return {"width": width, "depth": depth, "axis_distance": cover, "exposed": exposed, "bars": bars}, strength


def _wall(dice):
    thickness, diameter, count = dice.steps(120, 300, 10), dice.pick(8, 10, 12, 16), dice.pick(4, 5, 7)
    if thickness <= 180 and dice.chance(0.4):
        cover, bars = thickness / 2, [_row("bottom", count, diameter)]
    else:
        cover, bars = dice.steps(20, 40, 5), [_row(face, count, diameter) for face in ("bottom", "top")]
    eccentricity = 20.0 if dice.chance(0.5) else max(thickness * dice.spread(0.1, 1), 20)
    strength = {"buckling_length": dice.steps(1.5, 4.5, 0.25), "eccentricity": eccentricity}
    return {"width": 1000.0, "depth": thickness, "axis_distance": cover, "exposed": "one-side", "bars": bars}, strength


def _beam(dice):
    width = dice.steps(150, 600, 50)
    depth = min(max(50 * round(width * dice.spread(0.8, 3) / 50), 250.0), 1000.0)
    cover, bending = dice.steps(25, 60, 5), dice.pick("sagging", "hogging", odds=(2, 1))
    tension, compression = ("bottom", "top") if bending == "sagging" else ("top", "bottom")
    strength = {"span": 6.0, "bending": bending}
    if dice.chance(0.12):
        count = min(dice.pick(2, 3, 4, 6), _fitting(width, cover, 16))
        bars = [_row(tension, count, 13.8)]
        strength |= {"steel": "prestressing-strand", "steel_strength": 1860.0, "prestress": dice.steps(900, 1200, 50)}
    else:
        area, diameter = width * depth * dice.spread(0.002, 0.025), min(dice.pick(*DIAMETERS), width - 2 * cover)
        count, most = max(round(area / (math.pi / 4 * diameter**2)), 2), min(_fitting(width, cover, diameter), 10)
        bars = [_row(tension, min(count, most), diameter)]
        if count > most + 1:
            bars.append(_row(tension, min(count - most, most), diameter, axis_distance=cover + 50))
        if dice.chance(0.5):
            bars.append(_row(compression, 2, dice.pick(10, 12, 16, 20)))
    exposed = dice.pick("three-sides", "four-sides", "one-side", odds=(8, 1, 1))
    return {"width": width, "depth": depth, "axis_distance": cover, "exposed": exposed, "bars": bars}, strength


def _slab(dice):
    thickness, cover = dice.steps(100, 350, 10), dice.steps(15, 50, 5)
    bending = dice.pick("sagging", "hogging", odds=(2, 1))
    ratio = dice.spread(0.0015, 0.02)
    strength = {"span": 5.0, "bending": bending}
    if dice.chance(0.08):
        ratio = dice.spread(0.001, 0.004)
        strength |= {"steel": "prestressing-strand", "steel_strength": 1860.0}
    strength["bar_area"] = 1000 * (thickness - cover) * ratio
    member = {"thickness": thickness, "axis_distance": cover if bending == "sagging" else thickness - cover}
    if dice.chance(0.1):
        layer = {"conductivity": dice.spread(0.12, 0.5), "specific_heat": 1000.0, "density": dice.spread(300, 1200)}
        member["protection"] = layer | {"thickness": dice.steps(10, 25, 5)}
    return member, strength


def _column_or_wall(dice):
    return _wall(dice) if dice.chance(0.2) else _column(dice)


_DRAWERS = {"concrete-slab": _slab, "concrete-beam": _beam, "concrete-column": _column_or_wall}
MEMBERS = tuple(_DRAWERS)


def design(member, number):
    dice = _Dice(member, number)
    own, strength = _DRAWERS[member](dice)
    own |= {"model": member, "concrete": _concrete(dice), "strength": _strength(dice) | strength}
    return {"fire": _fire(dice), "member": own}
