"""The `mobileauth` command."""

import click

from mobileauth.cli import keys, serve, upkeep
from mobileauth.cli.common import Group


@click.group(cls=Group, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="mobileauth")
def main() -> None:
    """Self-hosted PIN login for mobile apps.

    \b
    To try it:  mobileauth serve --demo
    """


for command in (serve.serve, keys.keys, upkeep.prune, upkeep.backup):
    main.add_command(command)
