"""Waitress, set up for this application."""

import logging
import signal
import sys
from collections.abc import Callable
from typing import Any

from waitress.server import create_server

from mobileauth.settings import StartupError, exit_on_startup_error

DEFAULTS = {
    "ident": "mobileauth",
    "max_request_body_size": 1024 * 1024,
    "max_request_header_size": 32 * 1024,
    "connection_limit": 1000,
    "asyncore_use_poll": True,
}


def make_server(app: Any, **options: Any) -> Any:
    """A server that is listening, but not yet answering."""
    # A queue is how a burst of logins is meant to wait, not a thing to warn about.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    try:
        return create_server(app, **{**DEFAULTS, **options})
    except OSError as error:
        raise StartupError(f"Can't listen on {options.get('listen')}: {error.strerror}.") from None
    except ValueError as error:
        raise StartupError(f"Bad setting in [server:main]: {error}") from None


def run(app: Any, announce: Callable[[Any], None], **options: Any) -> None:
    with exit_on_startup_error():
        server = make_server(app, **options)
    announce(server)
    # Waitress lets running requests finish on SystemExit.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    server.run()


def print_addresses(server: Any) -> None:
    addresses = getattr(server, "effective_listen", None)
    for host, port in addresses or [(server.effective_host, server.effective_port)]:
        print(f"Serving on http://{host}:{port}", flush=True)


def run_from_ini(app: Any, global_config: dict[str, str], **options: Any) -> None:
    """The `egg:mobileauth#waitress` server of pserve."""
    run(app, print_addresses, **options)
