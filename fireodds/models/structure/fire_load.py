"""Fire load from an inventory, and its characteristic value: EN 1991-1-2:2002, E.2, and NFPA 557."""

import math

import numpy as np

from fireodds.base.arrays import Real
from fireodds.models.structure.data import DATA

SIGNIFICANT_SHARES = DATA.by_name("significant_shares")

# R_s, the yearly risk of collapse that NFPA 557 accepts.
ACCEPTED_RISK = 1e-6


def moist_calorific_value(dry: Real, moisture: Real) -> Real:
    """H_u in MJ/kg with `moisture` in %, equation E.4. What is too wet to burn gives nothing."""
    return np.maximum(dry * (1 - 0.01 * np.asarray(moisture)) - 0.025 * np.asarray(moisture), 0)


def gumbel_fractile(mean: Real, sd: Real, fractile: Real) -> Real:
    """The value that a Gumbel variable with these moments stays under with probability `fractile`."""
    return mean - np.multiply(sd, math.sqrt(6) / math.pi) * (np.euler_gamma + np.log(-np.log(fractile)))


def risk_fractile(ignition_frequency: Real, floor_area: Real, significant_share: Real) -> Real:
    """NFPA 557's p = 1 − R_s/(χ f A_f), with f per m² and year. NaN where fires are rare enough without any."""
    significant = np.multiply(ignition_frequency, floor_area) * significant_share
    return np.where(significant > ACCEPTED_RISK, 1 - ACCEPTED_RISK / significant, np.nan)
