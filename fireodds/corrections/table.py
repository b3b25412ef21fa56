"""Every corrected fault: the last release that had it, the results that it touches, and what to tell their reader."""

from collections.abc import Iterator
from typing import NamedTuple

from fireodds.base.model import StudyWarning
from fireodds.base.version import release_number
from fireodds.corrections import conditions
from fireodds.corrections.stored import Condition, Stored


class Correction(NamedTuple):
    """The `sentence` follows "which", and a `{}` in it takes what the condition gives. A result needs a `new_run`
    unless today's summary puts it right."""

    release: str
    condition: Condition
    sentence: str
    new_run: bool = True


CORRECTIONS = (
    Correction(
        "0.1.0",
        lambda stored: stored.is_subset_simulation,
        "did not check subset simulation for a way of failing that it had missed",
    ),
    Correction(
        "0.1.0", conditions.takes_columns_of_one_file, "drew the columns of one file independently, and not by row"
    ),
    Correction(
        "0.1.0",
        lambda stored: stored.expected_fires > 0.1,
        "counted only the first fire of the period, so what it said of the risk was too low",
        new_run=False,
    ),
    Correction(
        "0.1.0",
        conditions.is_heated_by_a_table,
        "stopped at the table's last row, even if the member was still heating",
    ),
    Correction(
        "0.1.0", conditions.is_cut_off, "did not always mark a member that fire.duration cut off before its peak"
    ),
    Correction(
        "0.1.0",
        conditions.fire_is("german"),
        "left out the German fire's flashover, and let it stay cold or decay for hours",
    ),
    Correction(
        "0.1.0",
        conditions.fire_is("parametric-or-travelling"),
        "did not mark the samples in which the rule picks much the milder fire",
    ),
    Correction(
        "0.1.0",
        conditions.is_below_the_ceiling,
        "took member_height for the ceiling's, and so made the travelling fire's far field too hot",
    ),
    Correction(
        "0.1.0",
        conditions.has_a_brief_ceiling_jet,
        "let the travelling fire burn for less than SFEPRAPY's 15 minutes, and so made it too mild",
    ),
    Correction(
        "0.1.0",
        conditions.slab_may_peak_twice,
        "stopped at the slab's first peak of temperature, and so could miss a higher one",
    ),
    Correction(
        "0.1.0",
        conditions.has_a_cold_margin,
        "let the margin at 20 °C hide that in fire, and so misled subset simulation and the drivers",
    ),
    Correction(
        "0.1.0",
        conditions.has_heavy_protection,
        "used equation 4.27 for heavy protection too, and so made the steel too hot",
    ),
    Correction(
        "0.1.0", conditions.protection_is_reheated, "let equation 4.27 add heat wherever the gas went up and down"
    ),
    Correction(
        "0.1.0",
        conditions.has_a_cloud_of_no_stated_kind,
        "dispersed a cloud as a passive one whatever its density, unless told otherwise",
    ),
    Correction(
        "0.1.0",
        conditions.has_a_dense_cloud,
        "took a short release of dense gas for a steady plume, and a dense puff for a wedge",
    ),
    Correction("0.1.0", conditions.burns_lng, "gave an LNG pool fire too short a flame"),
    Correction(
        "0.1.0", conditions.hides_a_slow_stage, "gave a class to a risk index that hides a stage far over its norm"
    ),
    Correction("0.2.0", lambda stored: stored.is_refused, "accepted this study, although it is now refused"),
    Correction("0.2.0", conditions.missing_flags, "did not mark {}"),
    Correction(
        "0.2.0",
        conditions.is_a_loaded_column,
        "could miss a concrete column's highest load, and did not bend it in both planes at once, so its resistance "
        "may be far too low or far too high",
    ),
    Correction(
        "0.2.0",
        conditions.has_a_criterion_without_a_time,
        "left one of the study's criteria out of the equivalent time, which may therefore be too short",
    ),
    Correction(
        "0.2.0", conditions.has_another_class, "did not take the concrete's class from its characteristic strength"
    ),
    Correction(
        "0.2.0",
        conditions.is_a_heavy_slab,
        "gave the bars of a heavily reinforced slab a strength that they do not reach before the concrete crushes",
    ),
    Correction(
        "0.2.0",
        conditions.has_cold_bars_that_do_not_yield,
        "took it that the bars of a heavily reinforced slab yield in the check at 20 °C",
    ),
    Correction(
        "0.2.0",
        conditions.has_nominal_strands,
        "took a strand for a solid bar of its nominal diameter, and so overrated its area",
    ),
    Correction(
        "0.2.0",
        conditions.is_a_beam_with_strands,
        "left the extra width that strands need out of the beam's tabulated fire resistance",
    ),
)


def warnings_for(release: str, stored: Stored) -> Iterator[StudyWarning]:
    """For a result that this `release` wrote."""
    for correction in CORRECTIONS:
        if release_number(release) <= release_number(correction.release) and (found := correction.condition(stored)):
            text = f"this result is from fireodds {release}, which {correction.sentence.format(found)}"
            if correction.new_run:
                yield StudyWarning(
                    f"{text}; run it again", f"it is from fireodds {release} and may need to be run again"
                )
            else:
                yield StudyWarning(f"{text}; the figures here are corrected")
