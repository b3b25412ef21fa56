"""The commands that show a checker what the tool does."""

import typer

from fireodds.cli import console, options


def verify(as_json: options.AsJson = False) -> None:
    """Run every published case, and print its reference, result, tolerance and source. Exits with 1 on a miss."""
    from fireodds import verification
    from fireodds.verification.text import verification_text

    with console.working():
        outcome = verification.verify()
    console.show(outcome, as_json, verification_text)
    if not outcome["passed"]:
        raise typer.Exit(1)
