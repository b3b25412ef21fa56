"""The commands that turn a stored result into other files."""

from pathlib import Path
from typing import Annotated

import typer

from fireodds.cli import console, options
from fireodds.reports import files


def export(
    result: options.ResultFile,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="A .csv, .xlsx or .geojson file; by default the result's name with .csv.",
        ),
    ] = None,
    force: options.Force = False,
) -> None:
    """Write a result's samples, with their units, as a table for a spreadsheet; or a site's risk contours as
    GeoJSON."""
    from fireodds.engine.statistics import statistics_of
    from fireodds.engine.summary import summary_of
    from fireodds.reports.contours import write_geojson
    from fireodds.reports.export import write_csv, write_xlsx
    from fireodds.runs.interface import opened

    writers, output = (
        {".csv": write_csv, ".xlsx": write_xlsx, ".geojson": write_geojson},
        output or result.with_suffix(".csv"),
    )
    files.check_new(output, tuple(writers), force)
    with opened(result) as found, files.replacing(output) as draft:
        writers[output.suffix.lower()](found, summary_of(found, statistics_of(found)), draft)
    console.tell(f"Wrote {output}")
