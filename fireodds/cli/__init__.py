"""The `fireodds` command. Each command imports what it needs when it runs, so that `--help` is instant."""

import sys
from typing import Annotated

import typer

from fireodds.base.errors import FireoddsError, InputError
from fireodds.base.version import __version__
from fireodds.cli import console, process, questions, running, studies, verifying

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

for command in (
    studies.example,
    studies.check,
    running.run,
    studies.summary,
    questions.sensitivity,
    questions.size,
    running.submit,
    running.merge,
    verifying.verify,
):
    app.command()(command)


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
        app(prog_name="fireodds")
    except FireoddsError as error:
        console.tell(f"Error: {error}" if "\n" not in str(error) else f"Errors:\n{error}")
        sys.exit(2 if isinstance(error, InputError) else 1)
    except KeyboardInterrupt:
        sys.exit(130)
