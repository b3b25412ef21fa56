"""Fire-load statistics and probit regression."""

from fireodds import models, samplers
from fireodds.verification.case import Source

PAPER = Source(
    "Authoritative fire load density value at a building compartment, after EN 1991-1-2, table E.4", "first-hand"
)
NFPA = Source("NFPA 557's rule and tables, by hand", "computed")
BLISS = Source("Bliss's beetles (1935), as R's glm fits them", "second-hand")
FINNEY = Source("Finney's rotenone trial", "computed")
EVARIS = Source("The trial in the EVARIS project's description of RAT-IF", "computed")

# Means, and their fractiles at 80, 90 and 95 %.
_GUMBEL_TABLE = {
    780: (948, 1085, 1217),
    230: (280, 320, 359),
    310: (377, 431, 484),
    420: (511, 584, 655),
    285: (347, 397, 445),
    600: (730, 835, 936),
    300: (365, 417, 468),
    100: (122, 139, 156),
}
# Doses, totals and deaths.
BEETLES = (
    [49.056889, 52.990742, 56.911496, 60.841512, 64.75898, 68.691025, 72.610596, 76.542034],
    [59, 60, 62, 56, 63, 59, 62, 60],
    [6, 13, 18, 28, 52, 53, 61, 60],
)
ROTENONE = [10.2, 7.7, 5.1, 3.8, 2.6], [50, 49, 46, 48, 50], [44, 42, 24, 16, 6]
_EVARIS = [1, 10, 100, 1000], [30, 30, 30, 30], [6, 13, 22, 30]


def _beetles() -> list[float]:
    """R prints its standard errors without the factor for heterogeneity."""
    fit = samplers.fit_probit(*BEETLES)
    return [fit.intercept, fit.slope, *((fit.covariance.diagonal() / fit.heterogeneity) ** 0.5)]


CASES = [
    PAPER.case(
        "Gumbel fractiles of eight occupancies",
        lambda: [models.gumbel_fractile(mean, 0.3 * mean, [0.8, 0.9, 0.95]) for mean in _GUMBEL_TABLE],
        list(_GUMBEL_TABLE.values()),
        1,
        "MJ/m²",
    ),
    # p = 1 − 1e-6/(0.13 · 6e-6 · 1000), and 363.29 − 98.242 ln(−ln p).
    NFPA.case(
        "Fire load of a 1000 m² office by the risk rule",
        lambda: models.gumbel_fractile(420, 126, models.risk_fractile(6e-6, 1000, 0.13)),
        1017.4,
        0.1,
        "MJ/m²",
    ),
    BLISS.case("Probit: coefficients and standard errors", _beetles, [-34.935, 19.728, 2.648, 1.487], 0.001),
    FINNEY.case(
        "Probit: rotenone's LC50 and its limits",
        lambda: samplers.fit_probit(*ROTENONE).lethal_dose(0.5),
        [4.845, 4.364, 5.354],
        0.001,
        "mg/l",
    ),
    EVARIS.case(
        "Probit: LC50 with a group that all died",
        lambda: samplers.fit_probit(*_EVARIS).lethal_dose(0.5),
        [12.33, 5.73, 24.50],
        0.01,
    ),
]
