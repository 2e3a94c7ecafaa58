"""What the commands share."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import click
from sqlalchemy.exc import DBAPIError

from mobileauth import db, settings
from mobileauth.runtime import Runtime
from mobileauth.services.errors import Invalid
from mobileauth.settings import StartupError

config_option = click.option(
    "--config",
    "-c",
    type=click.Path(dir_okay=False, path_type=Path),
    envvar="MOBILEAUTH_CONFIG",
    show_envvar=True,
    metavar="INI",
    help="The config file. Without one, SQLite and a generated key in ./var are used.",
)


def load_settings(config: Path | None) -> settings.Settings:
    return settings.load(settings.read_ini(config))


def open_runtime(config: Path | None, *, check_keys: bool = True) -> Runtime:
    loaded = load_settings(config)
    path = db.sqlite_path(loaded)
    if config is None and path and not path.exists():
        click.echo(f"No --config was given, so a new database is made at {path}.", err=True)
    return Runtime(loaded, check_keys=check_keys)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Aligned, and never wrapped or cut, so that grep finds whole rows."""
    lines = [[title.upper() for title in header], *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        click.echo("  ".join(map(str.ljust, line, widths)).rstrip())


class Group(click.Group):
    """Turns the failures that an operator can mend into one line."""

    def invoke(self, context: click.Context) -> Any:
        try:
            return super().invoke(context)
        except (StartupError, Invalid) as error:
            raise click.ClickException(str(error)) from None
        except DBAPIError as error:
            raise click.ClickException(f"The database failed: {db.cause_of(error)}") from None
