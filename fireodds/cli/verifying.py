"""The commands that show a checker what the tool does."""

from pathlib import Path
from typing import Annotated

import typer

from fireodds.cli import console, options
from fireodds.reports import files


def audit(
    result: options.ResultFile,
    samples: Annotated[
        int | None, typer.Option(metavar="N", help="How many to compute again, design cases included; by default 24.")
    ] = None,
    as_json: options.AsJson = False,
) -> None:
    """Compute some of a result's samples again with plain solvers, and compare. Exits with 1 if they disagree."""
    from fireodds.reports.printouts.audit import audit_text
    from fireodds.runs import interface

    with console.working():
        outcome = interface.audit(result, samples=samples)
    console.show(outcome, as_json, audit_text)
    if not outcome["agrees"]:
        raise typer.Exit(1)


def verify(as_json: options.AsJson = False) -> None:
    """Run every published case, and print its reference, result, tolerance and source. Exits with 1 on a miss."""
    from fireodds import verification
    from fireodds.verification.text import verification_text

    with console.working():
        outcome = verification.verify()
    console.show(outcome, as_json, verification_text)
    if not outcome["passed"]:
        raise typer.Exit(1)


def validate(
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw predicted against measured to a PNG or SVG file.")
    ] = None,
    force: options.Force = False,
    as_json: options.AsJson = False,
) -> None:
    """Run the models on measured fires and members, and print each one's bias and scatter."""
    from fireodds import validation
    from fireodds.reports.figures import style
    from fireodds.validation.figure import plot_validation
    from fireodds.validation.text import validation_text

    if plot:
        files.check_new(plot, style.SUFFIXES, force)
    with console.working():
        outcome = validation.validate()
    if plot:
        style.save(plot_validation(outcome), plot)
        console.tell(f"Wrote {plot}")
    console.show(outcome, as_json, validation_text)
