"""Waitress, set up for this application."""

import logging
import signal
import sys
from collections.abc import Callable
from typing import Any

from waitress.server import create_server
from waitress.task import ThreadedTaskDispatcher

from mobileauth.settings import StartupError, exit_on_startup_error
from mobileauth.views.api.replies import ErrorCode, refusal
from mobileauth.views.forms import MAX_UPLOAD_BYTES

DEFAULTS = {
    "ident": "mobileauth",
    "max_request_body_size": MAX_UPLOAD_BYTES,
    "max_request_header_size": 32 * 1024,
    "connection_limit": 1000,
    "asyncore_use_poll": True,
    # The application reads X-Forwarded-For itself, by mobileauth.trusted_proxies.
    "clear_untrusted_proxy_headers": False,
}


class _ApiRefusal:
    """Stands in for one of Waitress's own errors, which are plain text."""

    def __init__(self, code: ErrorCode, message: str = "") -> None:
        self.response = refusal(code, message)

    def to_response(self, ident: str | None = None) -> tuple[str, list[tuple[str, str]], bytes]:
        headers = [pair for pair in self.response.headerlist if pair[0] != "Content-Length"]
        headers += [("X-Content-Type-Options", "nosniff"), ("Cache-Control", "no-store")]
        return self.response.status, headers, self.response.body


class Dispatcher(ThreadedTaskDispatcher):  # type: ignore[misc]
    """Sees each request after Waitress has parsed it, and before a thread takes it."""

    def add_task(self, channel: Any) -> None:
        request = channel.requests[0]
        if request.error and getattr(request, "path", "").startswith("/api/"):
            if request.error.code in (413, 431):
                request.error = _ApiRefusal(ErrorCode.too_large)
            else:
                request.error = _ApiRefusal(ErrorCode.invalid_request, "The HTTP is malformed.")
        super().add_task(channel)


def make_server(app: Any, **options: Any) -> Any:
    """A server that is listening, but not yet answering."""
    # A queue is how a burst of logins is meant to wait, not a thing to warn about.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    try:
        dispatcher = Dispatcher()
        server = create_server(app, _dispatcher=dispatcher, **{**DEFAULTS, **options})
        dispatcher.set_thread_count(server.adj.threads)
        return server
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
