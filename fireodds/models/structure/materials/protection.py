"""Fire protection on steel."""

from dataclasses import dataclass

from fireodds.base.arrays import Real

METHODS = ("auto", "eurocode", "conduction")


@dataclass(frozen=True)
class Protection:
    """Fire protection: its thickness in mm, and λ_p, c_p and ρ_p in SI units.

    `method` is "eurocode" for equation 4.27, "conduction" for finite differences through the layer, or "auto" for the
    first while the protection is light and the second when it is heavy.
    """

    thickness: Real
    conductivity: Real
    specific_heat: Real
    density: Real
    method: str = "auto"
