"""The commands that take a study from a file to its summary."""

from pathlib import Path
from typing import Annotated

import typer

from fireodds.cli import console
from fireodds.cli.console import AsJson, Force
from fireodds.reports import terminal

StudyFile = Annotated[Path, typer.Argument(metavar="STUDY", help="A study file, or a result whose study to take.")]
ResultFile = Annotated[Path, typer.Argument(metavar="RESULT", help="A result file.")]
Samples = Annotated[int | None, typer.Option(metavar="N", help="Samples in each cell, in place of the study's.")]
Seed = Annotated[int | None, typer.Option(metavar="S", help="A seed in place of the study's.")]
WorkerCount = Annotated[int | None, typer.Option(metavar="N", help="Threads; by default one for each processor.")]


def example(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="Without it, the examples are listed.")] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write it to a file.")] = None,
    force: Force = False,
) -> None:
    """Print or save a commented study file to start from."""
    from fireodds.examples import example_text, example_titles

    if name is None and output is None:
        console.out("\n".join(terminal.table(list(example_titles().items()), left=2)))
    elif output is None:
        typer.echo(example_text(name or "").encode(), nl=False)
    else:
        console.write_new(output, example_text(name or "hotel-room").encode(), force)
        console.tell(f"Wrote {output}")


def check(study: StudyFile, samples: Samples = None, as_json: AsJson = False) -> None:
    """Check a study without running it, and say how large it is."""
    from fireodds.runs.interface import load_study, needs_of

    with console.working():
        console.show(needs_of(load_study(study, samples=samples)), as_json, terminal.needs_text)


def run(
    study: StudyFile,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="RESULT", help="By default the study's name with .nc.")
    ] = None,
    samples: Samples = None,
    seed: Seed = None,
    workers: WorkerCount = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Run a study, store the result and print its summary. If interrupted, the same command carries on."""
    from fireodds.runs.interface import load_study
    from fireodds.runs.runner import Runner
    from fireodds.runs.workers import Threads

    with console.working() as progress:
        checked = load_study(study, samples=samples, seed=seed)
        output = output or study.with_suffix(".nc")
        try:
            Runner(Threads(workers), progress).to_file(checked, output, force)
        except KeyboardInterrupt:
            console.tell("Interrupted. Finished blocks are kept, and the same command carries on from them.")
            raise
    console.tell(f"Wrote {output}")
    summary(output, as_json)


def summary(result: ResultFile, as_json: AsJson = False) -> None:
    """Print a stored result's failure probability, fractiles and warnings."""
    from fireodds.runs.interface import summarize

    console.show(summarize(result), as_json, terminal.summary_text)
