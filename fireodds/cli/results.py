"""The commands that turn a stored result into other files."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from fireodds.cli import console, options
from fireodds.reports import files


def report(
    result: options.ResultFile,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="By default the result's name with .html.")
    ] = None,
    figures: Annotated[Path | None, typer.Option(metavar="FOLDER", help="Save each figure there too.")] = None,
    figure_format: Annotated[str, typer.Option(metavar="png|svg", help="The saved figures' format.")] = "png",
    force: options.Force = False,
) -> None:
    """Write a result's report: one page that needs no network and prints well."""
    from fireodds.reports.figures import gallery, style
    from fireodds.reports.page import page
    from fireodds.reports.printouts import audit
    from fireodds.reports.view import View
    from fireodds.runs.interface import opened

    output = output or result.with_suffix(".html")
    check_report_path(output, force)
    with console.working(), opened(result) as found:
        view = View.of_result(found)
        exhibits = list(gallery.exhibits(view))
        text = page(view, exhibits, result.name)
    saved = (
        {figures / f"{exhibit.name}.{figure_format.lower()}": exhibit.figure for exhibit in exhibits} if figures else {}
    )
    for path in saved:
        files.make_folder(path.parent)
        files.check_new(path, style.SUFFIXES, force)
    for path, figure in saved.items():
        style.save(figure, path)
    with files.replacing(output) as draft:
        draft.write_text(text, encoding="utf-8")
    if view.audit and not view.audit["agrees"]:
        console.tell(f"Warning: {audit.outcome(view.audit)}")
    console.tell(f"Wrote {output}" + (f", and {len(saved)} figures in {figures}" if saved else ""))


def check_report_path(path: Path, force: bool) -> None:
    """An earlier report can be made again from its result, so it is replaced without asking."""
    ours = path.is_file() and files.starts_with_mark(path, b'<meta name="generator" content="fireodds">')
    files.check_new(path, (".html", ".htm"), force or ours)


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
    origin: Annotated[
        tuple[float, float] | None,
        typer.Option(metavar="LATITUDE LONGITUDE", help="For GeoJSON: where x = 0, y = 0 is, in place of site.origin."),
    ] = None,
    metres: Annotated[bool, typer.Option("--metres", help="For GeoJSON: keep the site's own metres.")] = False,
    layer: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help=(
                "For GeoJSON: local-risk (the default), individual-risk, injury-risk, threat-zones or all. It may "
                "be repeated."
            ),
        ),
    ] = None,
    wind_from: Annotated[
        float | None,
        typer.Option(min=0, max=360, metavar="DEGREES", help="For threat zones: the wind; by default the commonest."),
    ] = None,
) -> None:
    """Write a result's samples, with their units, as a table for a spreadsheet; or a site's risk contours and threat
    zones as GeoJSON."""
    from fireodds.engine.results.building.summary import summarized
    from fireodds.reports.contours import MapChoices, write_geojson
    from fireodds.reports.export import write_csv, write_xlsx
    from fireodds.runs.interface import opened

    writers: dict[str, Callable[..., None]] = {".csv": write_csv, ".xlsx": write_xlsx}
    writers[".geojson"] = partial(write_geojson, choices=MapChoices(origin, metres, layer or (), wind_from))
    output = output or result.with_suffix(".csv")
    files.check_new(output, tuple(writers), force)
    with opened(result) as found, files.replacing(output) as draft:
        writers[output.suffix.lower()](found, summarized(found), draft)
    console.tell(f"Wrote {output}")
