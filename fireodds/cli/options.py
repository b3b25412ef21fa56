"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

StudyFile = Annotated[Path, typer.Argument(metavar="STUDY", help="A study file, or a result whose study to take.")]
ResultFile = Annotated[Path, typer.Argument(metavar="RESULT", help="A result file.")]
ResultOutput = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="RESULT", help="By default the study's name with .nc.")
]
Samples = Annotated[int | None, typer.Option(metavar="N", help="Samples in each cell, in place of the study's.")]
Seed = Annotated[int | None, typer.Option(metavar="S", help="A seed in place of the study's.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, and nothing else, to standard output.")]
Force = Annotated[bool, typer.Option("--force", help="Replace what is at the output.")]

WorkerCount = Annotated[
    int | None,
    typer.Option(metavar="N", help="Threads; by default one for each usable processor; with --cluster, in each job."),
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler's address, or its scheduler file.")
]
Wait = Annotated[float | None, typer.Option(metavar="SECONDS", help="How long a cluster may be without workers.")]
Memory = Annotated[str | None, typer.Option(metavar="SIZE", help="Memory of each batch job, such as 4GB.")]
Time = Annotated[str | None, typer.Option(metavar="HH:MM:SS", help="Time limit of each batch job.")]
Queue = Annotated[str | None, typer.Option(metavar="NAME", help="Queue or partition of the batch jobs.")]
Account = Annotated[str | None, typer.Option(metavar="NAME", help="Account or project of the batch jobs.")]
