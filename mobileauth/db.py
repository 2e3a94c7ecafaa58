"""The engine, and the one transaction model that both databases follow.

Reads run outside a transaction, and see whatever is committed. The first statement that writes or
locks opens one. So no request holds a lock or a snapshot while it hashes, and SQLite, whose only
lock covers the whole file, takes it up front and never has to upgrade.
"""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event
from sqlalchemy.exc import DBAPIError

from mobileauth.models.locks import TAKES_LOCK
from mobileauth.settings import Settings, StartupError, describe

SQLITE_BUSY_SECONDS = 30

# A server that vanishes without closing its sockets must not hang a thread for long.
_POSTGRESQL_TIMEOUTS = {"connect_timeout": 3, "tcp_user_timeout": 10_000, "keepalives_idle": 10}


def sqlite_path(settings: Settings) -> Path | None:
    url = settings.sqlalchemy_url
    return Path(str(url.database)) if url.get_backend_name() == "sqlite" else None


def make_engine(settings: Settings) -> Engine:
    url, path = settings.sqlalchemy_url, sqlite_path(settings)
    engine = _sqlite_engine(url, path) if path else _postgresql_engine(url)
    for name in ("do_execute", "do_executemany", "do_execute_no_params"):
        event.listen(engine, name, _begin_when_needed)
    return engine


def _engine(url: URL, **connect_args: Any) -> Engine:
    # Connections open on demand and the newest is reused first, so the number of threads that
    # are busy at once, not the pool's size, decides how many there are.
    return create_engine(
        url, connect_args=connect_args, pool_size=64, pool_use_lifo=True, hide_parameters=True
    )


def _sqlite_engine(url: URL, path: Path) -> Engine:
    try:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not path.exists():
            path.touch(mode=0o600)
    except OSError as error:
        raise StartupError(
            f"Can't create {path}: {error.strerror}. Check {describe('data_dir')}."
        ) from None
    engine = _engine(url, isolation_level=None, timeout=SQLITE_BUSY_SECONDS)
    event.listen(engine, "connect", _configure_sqlite)
    return engine


def _configure_sqlite(connection: sqlite3.Connection, record: object) -> None:
    # Switching a new file to WAL ignores the busy timeout, so two first starts can collide.
    for tries_left in reversed(range(50)):
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            break
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or not tries_left:
                raise
            time.sleep(0.02)
    connection.execute("PRAGMA foreign_keys = ON")
    # Anything less can forget an acknowledged wrong PIN when the power fails.
    connection.execute("PRAGMA synchronous = FULL")


def _postgresql_engine(url: URL) -> Engine:
    timeouts = {key: value for key, value in _POSTGRESQL_TIMEOUTS.items() if key not in url.query}
    try:
        return _engine(url, autocommit=True, **timeouts)
    except ImportError:
        raise StartupError(
            f"{describe('database_url')} names PostgreSQL, which needs the package's "
            "[postgresql] extra: pip install 'psycopg[binary]'"
        ) from None


def _begin_when_needed(cursor: Any, statement: str, *rest: Any) -> None:
    context = rest[-1]
    if statement.startswith("SELECT") and TAKES_LOCK not in context.execution_options:
        return
    connection = cursor.connection
    if isinstance(connection, sqlite3.Connection):
        if not connection.in_transaction:
            connection.execute("BEGIN IMMEDIATE")
    elif not connection.pgconn.transaction_status:
        # Named, because the locking rules rely on it and a server's default may differ.
        connection.execute("BEGIN ISOLATION LEVEL READ COMMITTED")


def cause_of(error: DBAPIError) -> str:
    """The driver's first line. Later lines can quote rows."""
    return str(error.orig).strip().partition("\n")[0]


@contextmanager
def connect_or_explain(engine: Engine) -> Iterator[Connection]:
    """A transaction for start-up work, where a database error is a reason not to start."""
    try:
        with engine.begin() as connection:
            yield connection
    except DBAPIError as error:
        raise StartupError(
            f"Can't use the database of {describe('database_url')}: {cause_of(error)}"
        ) from None
