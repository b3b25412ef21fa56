"""Fitted laws against the data that they were fitted to."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator
from scipy import special

from fireodds.reports.figures import style
from fireodds.samplers import distribution
from fireodds.samplers.fitting import plotting_positions
from fireodds.surveys.fits import Fits
from fireodds.surveys.probit import Probit, lethal_doses


def plot_fits(values: Any, found: Fits, ax: Axes | None = None) -> Axes:
    """On a log scale of exceedance, because it is the upper tail that a design rests on."""
    ordered, best = np.sort(values), {fit["distribution"]: fit for fit in reversed(found["fits"])}
    exceeded = 1 - plotting_positions(len(ordered))
    shown = np.unique(len(ordered) - np.geomspace(1, len(ordered), 600).round().astype(int))
    x = np.linspace(ordered[0], ordered[-1] + 0.25 * np.ptp(ordered), 300)
    with style.axes(ax) as ax:
        ax.semilogy(
            ordered[shown], exceeded[shown], "o", color=style.GREY, markersize=3, label=f"{len(ordered):,} values"
        )
        for place, fit in enumerate(sorted(best.values(), key=lambda fit: fit["ks_distance"])):
            label = f"{fit['distribution']}, p = {fit['p_value']:.2g}\n({fit['method']})"
            ax.plot(
                x,
                distribution(fit["distribution"], mean=fit["mean"], sd=fit["sd"]).sf(x),
                label=label,
                **style.series(place),
            )
        ax.set(
            xlabel=style.title_of("value", found["unit"] or "as in the file"),
            ylabel="Probability of exceedance",
            ylim=(exceeded[-1] / 10, 1.2),
        )
        style.legend(ax)
    return ax


def plot_probit(found: Probit, ax: Axes | None = None) -> Axes:
    """On probit paper. Groups in which none or all died are drawn at its edges."""
    dose, mortality, edge = np.array(found["groups"]["dose"]), np.array(found["groups"]["mortality"]), 2.8
    lethal = {percent / 100: interval for percent, interval in lethal_doses(found).items()}
    x, ticks = np.geomspace(dose.min() / 1.5, dose.max() * 1.5), np.array([1, 5, 20, 50, 80, 95, 99])
    with style.axes(ax) as ax:
        ax.semilogx(x, found["intercept"] + found["slope"] * np.log10(x), color=style.BLUE, label="fit")
        if all(interval["lower"] and interval["upper"] for interval in lethal.values()):
            lower, upper = np.array([(interval["lower"], interval["upper"]) for interval in lethal.values()]).T
            ax.fill_betweenx(
                special.ndtri(list(lethal)),
                lower,
                upper,
                color=style.BLUE,
                alpha=0.15,
                linewidth=0,
                label="95 % limits",
            )
        for marker, label, group in (
            ("o", "groups", mortality % 1 > 0),
            ("v", "none died", mortality == 0),
            ("^", "all died", mortality == 1),
        ):
            if group.any():
                ax.plot(
                    dose[group],
                    np.clip(special.ndtri(mortality[group]), -edge, edge),
                    marker,
                    color=style.INK,
                    label=label,
                )
        ax.set_yticks(special.ndtri(ticks / 100), ticks)
        ax.yaxis.set_minor_locator(NullLocator())
        ax.set(
            xlabel=style.title_of("dose", found["unit"] or "as in the file"),
            ylabel="Deaths (%)",
            xlim=(x[0], x[-1]),
            ylim=(-3, 3),
        )
        style.plain_log_labels(ax.xaxis)
        style.legend(ax)
    return ax
