"""What the commands share."""

from pathlib import Path
from typing import Any

import click
from sqlalchemy.exc import DBAPIError

from mobileauth import db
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


class Group(click.Group):
    """Turns the failures that an operator can mend into one line."""

    def invoke(self, context: click.Context) -> Any:
        try:
            return super().invoke(context)
        except (StartupError, Invalid) as error:
            raise click.ClickException(str(error)) from None
        except DBAPIError as error:
            raise click.ClickException(f"The database failed: {db.cause_of(error)}") from None
