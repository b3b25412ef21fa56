"""The `fireodds` command. Each command imports what it needs when it runs, so that `--help` is instant."""

import sys
from collections.abc import Callable
from typing import Annotated

import typer

from fireodds.base.errors import FireoddsError, InputError
from fireodds.base.version import __version__
from fireodds.cli import console, process, questions, results, running, studies, tables, verifying


def _group(meaning: str | None, *commands: Callable[..., None], **named: Callable[..., None]) -> typer.Typer:
    group = typer.Typer(
        help=meaning, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
    )
    for name, command in ({command.__name__: command for command in commands} | named).items():
        group.command(name)(command)
    return group


app = _group(
    None,
    *(studies.example, studies.check, running.run, studies.summary, results.report, results.export),
    *(
        questions.sensitivity,
        questions.size,
        questions.calibrate,
        running.submit,
        running.merge,
        verifying.audit,
        verifying.verify,
        verifying.validate,
        studies.schema,
        tables.fit,
    ),
)
app.add_typer(
    _group("Fire load from an inventory, and its characteristic value.", tables.inventory, tables.characteristic),
    name="fire-load",
)
app.add_typer(_group("Dose-response trials.", fit=tables.probit_fit), name="probit")


def _print_version(asked: bool) -> None:
    if asked:
        console.out(f"fireodds {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Probabilistic fire engineering: how likely is failure, how sure are we, and what drives it?

    Start with: fireodds example hotel-room -o room.toml, then fireodds run room.toml
    """


def main() -> None:
    """Exits with 0, 2 for bad input, 130 when interrupted, and 1 otherwise."""
    process.tune()
    console.prepare()
    try:
        with process.orderly_end():
            app(prog_name="fireodds")
    except FireoddsError as error:
        console.tell(f"Error: {error}" if "\n" not in str(error) else f"Errors:\n{error}")
        sys.exit(2 if isinstance(error, InputError) else 1)
    except MemoryError:
        console.tell("Error: the machine ran out of memory; use fewer --workers, or store fewer times or points")
        sys.exit(1)
    except KeyboardInterrupt:
        sys.exit(130)
