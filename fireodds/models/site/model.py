"""The site study: its checks, and its samples one after another."""

from collections.abc import Iterator

import numpy as np

from fireodds.base.arrays import per_row
from fireodds.base.model import Evaluation, Model, ValidityWarning
from fireodds.models.site.inputs import (
    ReleaseInputs,
    SiteInputs,
    SiteStudyInputs,
)
from fireodds.models.site.keys import SITE
from fireodds.models.site.outputs import (
    MAPS,
    outcome_frequency,
    pooled_outputs,
    release_rates,
    results_of,
    scalar_outputs,
)
from fireodds.models.site.pooling import means_and_bands
from fireodds.models.site.releases import slab
from fireodds.models.site.releases.discharge import RELEASE
from fireodds.models.site.releases.substances import SUBSTANCES
from fireodds.models.site.review import may_need_slab, review
from fireodds.models.site.risk.samples import frequencies_of, is_linear, risks_of
from fireodds.models.site.risk.working import worked
from fireodds.models.site.sources import all_outcomes

_BY_SECTION = {
    "equipment": "Escalation by Landucci and others (2009) for fire, and by the structural probit for blast",
    "injury": (
        "Injury by TNO's probits for burns, Eisenberg's for eardrums and for glass (recalled), and AEGLs or ERPGs"
    ),
    "threat_zones": "Threat zones at the random inputs' medians; the default levels of heat and blast are recalled, as "
    "are the ERPGs of all but ammonia, chlorine and sulphur dioxide, and some AEGLs under 60 min",
    "receptors": "Harm to the environment at the user's own levels, apart from deaths",
}


def _validity_warnings(site: SiteInputs) -> dict[tuple[str, str], ValidityWarning]:
    """One for each limit of each kind of effect in the study."""
    beyond = {"grid": "still lethal at 50 km, where the sums end"}
    effects = {outcome.effect.name: {**outcome.effect.limits, **beyond} for outcome in all_outcomes(site)}
    return {
        (name, limit): ValidityWarning(f"site.{name}", f"an outcome is {reason}", site["out_of_range"])
        for name, limits in effects.items()
        for limit, reason in limits.items()
    }


def _evaluate(inputs: SiteStudyInputs, rows: int) -> Evaluation:
    """A sample is large arrays in itself, so they are taken one at a time."""
    site, pooled = inputs["site"], pooled_outputs(inputs["site"])
    outputs = [
        *scalar_outputs(site),
        *(output for name, output in pooled.items() if not (is_linear(inputs) and name in MAPS)),
    ]
    validity_warnings = _validity_warnings(site)
    evaluation = Evaluation(
        {
            output: np.full((rows, *output.shape), 0 if output.dtype == "bool" else np.nan, output.dtype)
            for output in outputs
        },
        {warning: np.zeros(rows, bool) for warning in validity_warnings.values()},
    )
    rates = np.reshape([per_row(rate, rows) for rate in release_rates(site).values()], (len(release_rates(site)), rows))
    for row, risk in risks_of(inputs, rows):
        results = results_of(risk, site) | {"release_rate": rates[:, row]}
        for output in outputs:
            evaluation.values[output][row] = np.reshape(results[output.name], output.shape)
        for limit in risk.outside:
            evaluation.validity_warnings[validity_warnings[limit]][row] = True
    if is_linear(inputs):
        evaluation.values[outcome_frequency(site)] = frequencies_of(site, rows)
    return evaluation


def _methods(inputs: SiteStudyInputs) -> Iterator[str]:
    site = inputs["site"]
    yield (
        "Local, individual and societal risk, with the Purple Book's rules for shelter; the wind takes every "
        "direction within its sector"
    )
    for outcome in all_outcomes(site):
        if release := outcome.event.get("release"):
            yield from _methods_of_release(release)
        yield outcome.effect.meaning
        if outcome.effect.is_cloud:
            yield (
                "Passive gas as a Gaussian cloud, with Briggs's or CCPS's spread, and dense gas by Britter and "
                "McQuaid; "
                "the dense puff's size and drift, the rule for short releases and the averaging time are recalled"
            )
        if may_need_slab(outcome, site):
            yield f"Flashing jets and heavy vapour from boiling pools by SLAB (Ermak, 1990), in slabx {slab.VERSION}"
        if harm := outcome.given.get("harm"):
            yield outcome.effect.section["harm"][harm["model"]].meaning + (
                f", for {harm['substance']}" if "substance" in harm else ""
            )
    yield from (text for key, text in _BY_SECTION.items() if key in site)
    if any("route" in source for source in site["sources"]):
        yield "Routes as lines of points; the guide value of 10⁻²/N² for each km is recalled"


def _methods_of_release(release: ReleaseInputs) -> Iterator[str]:
    yield RELEASE[release["model"]].meaning
    if substance := SUBSTANCES.get(release.get("substance", "")):
        source = "partly recalled" if substance.recalled else "computed with CoolProp"
        limit = "; its flammable limit is recalled" * bool(substance.lower_flammability_limit)
        yield f"The properties of {substance.name}, {source}{limit}"
    if release.get("state", "gas") != "gas":
        yield (
            "Flashing, rain-out, and a pool that spreads, boils and evaporates (Mackay and Matsugu); the rules for "
            "rain-out, spreading and boiling are recalled"
        )
    if "pipe_length" in release:
        yield "Two-phase discharge after Fauske, as recalled"


MODEL = Model(
    "site",
    (SITE,),
    _evaluate,
    review=review,
    methods=_methods,
    worked=worked,
    pool=means_and_bands,
    default_samples=100,
    rows_at_once=lambda inputs: 256 if is_linear(inputs) else 4,
)
