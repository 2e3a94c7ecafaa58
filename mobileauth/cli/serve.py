"""`mobileauth serve`."""

import logging
from pathlib import Path
from typing import Any

import click

import mobileauth
from mobileauth import server, settings
from mobileauth.cli.common import config_option
from mobileauth.cli.configs import new_database, noticing_a_config
from mobileauth.runtime import Runtime
from mobileauth.services.core.addresses import is_loopback
from mobileauth.services.people import demo as demo_data

# The ways in which [server:main] can say where to listen.
_ADDRESS_OPTIONS = ("listen", "host", "port", "unix_socket")


@click.command()
@config_option
@click.option("--host", help="Listen on this address (default 127.0.0.1). 0.0.0.0 is all of them.")
@click.option("--port", type=click.IntRange(1, 65535), help="Listen on this port (default 6543).")
@click.option("--demo", is_flag=True, help="Fill an empty database with accounts, and show them.")
@click.option("--demo-password", metavar="P", help="The demo accounts' password.")
def serve(
    config: Path | None, host: str | None, port: int | None, demo: bool, demo_password: str | None
) -> None:
    """Run the server.

    With no config it sets itself up: SQLite and a new key in the data folder, migrated on start.
    """
    if demo_password is not None and not (demo and demo_password):
        raise click.UsageError("--demo-password needs --demo, and can't be empty.")
    host = host and host.strip("[]")
    if demo and host and not is_loopback(host):
        raise click.UsageError("--demo listens on loopback only. Leave --host out.")
    if not demo:
        new_database(config)
    ini = settings.read_ini(config)
    options = settings.read_section(config, "server:main") if config else {}
    options.pop("use", None)
    is_overridden = host or port or demo or not any(name in options for name in _ADDRESS_OPTIONS)
    port = port or settings.port_of(options)
    host = f"[{host}]" if host and ":" in host else host or "127.0.0.1"
    is_every_address = host in ("0.0.0.0", "[::]", "*")  # noqa: S104
    name = "127.0.0.1" if is_every_address else host
    ini.setdefault("mobileauth.public_url", f"http://{name}:{port}")
    if is_overridden:
        options = {name: options[name] for name in options if name not in _ADDRESS_OPTIONS}
        options["listen"] = f"{host}:{port}"
    if demo or config is None:
        ini["mobileauth.phone_page"] = "true"

    with noticing_a_config(config):
        app = mobileauth.main({}, **ini)
    banner = _fill_demo(app.registry.runtime, demo_password) if demo else ""

    def announce(listening: Any) -> None:
        if banner:
            click.echo(banner)
        server.print_addresses(listening)

    server.run(app, announce, **options)


def _fill_demo(runtime: Runtime, password: str | None) -> str:
    # The banner says it better than a dozen audit events.
    logging.disable(logging.INFO)
    with runtime.transaction() as work:
        password = password or demo_data.generated_password(work)
        demo_data.fill(work, password)
        is_ours = demo_data.opens(work, password)
    logging.disable(logging.NOTSET)
    urls = dict.fromkeys((runtime.settings.named_url, runtime.settings.public_url))
    dossier, phone = (" or ".join(url + path for url in urls) for path in ("/login", "/phone"))
    lines = ["", f"  Dossier:  {dossier}", f"  Phone:    {phone}", ""]
    for place, members in demo_data.ORGANISATION.items():
        lines += [
            f"  {name:15}{role.label:16}{' / '.join(place)}" for name, role in members.items()
        ]
    if is_ours:
        lines += ["", f"  Password: {password}", ""]
    else:
        lines += ["", "  The database was not empty, so its accounts are as they were.", ""]
    return "\n".join(lines)
