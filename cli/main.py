"""The `sparqsim` command, and the exit status for each way that it can end."""

import importlib
import io
import sys

import click

from sparqsim_cli.errors import SparqSimError
from sparqsim_cli.version import __version__

from .failures import INTERRUPTED, INVALID, report

_COMMANDS = ("run", "info", "solve", "bench")


class Commands(click.Group):
    """Imports a command only when it is called."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = getattr(importlib.import_module(f".{cmd_name}", __package__), cmd_name)
        return command


def _print_version(context: click.Context, _option: click.Parameter, wanted: bool) -> None:
    if not wanted:
        return
    from sparqsim_cli.engine import chosen_level, has_openmp

    threading = "OpenMP" if has_openmp() else "one thread: built without OpenMP"
    click.echo(f"sparqsim {__version__} ({chosen_level()}, {threading})")
    context.exit()


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_print_version,
    help="Show the version and the instruction set in use.",
)
def sparqsim() -> None:
    """An exact simulator for OpenQASM circuits. Start with: sparqsim run FILE"""


def _run_command() -> int:
    try:
        return sparqsim.main(prog_name="sparqsim", standalone_mode=False) or 0
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except (SparqSimError, MemoryError) as error:
        return report(error)
    except OSError as error:
        click.echo(f"sparqsim: {error}", err=True)
        return INVALID
    except (click.Abort, KeyboardInterrupt):
        click.echo("sparqsim: interrupted", err=True)
        return INTERRUPTED


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    if "--distributed" in sys.argv:
        from .ranks import run_as_rank

        sys.exit(run_as_rank(_run_command))
    sys.exit(_run_command())
