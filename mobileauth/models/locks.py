"""Locks that last until the transaction ends.

PostgreSQL locks what is named. SQLite locks the whole database, which is stricter. To stay free of
deadlocks, take them in this order: names, users, registration codes, divisions, devices.
The name under which refusals are counted is the exception, and comes last.
"""

import hashlib
from typing import Any, TypeVar

from sqlalchemy import BigInteger, Connection, Select, func, literal, select

TAKES_LOCK = "takes_lock"

S = TypeVar("S", bound=Select[*tuple[Any, ...]])


def locking(query: S, table: Any, *, shared: bool = False) -> S:
    """The query, made to lock the rows of `table` that it finds, and to see their latest state."""
    # FOR NO KEY UPDATE still lets others insert rows that refer to a locked one.
    return query.with_for_update(of=table, read=shared, key_share=not shared).execution_options(
        populate_existing=True, **{TAKES_LOCK: True}
    )


def keeping(query: S, table: Any) -> S:
    """The weakest lock: it waits for, and holds up, only a deletion or a change of a unique key."""
    kept = query.with_for_update(of=table, read=True, key_share=True)
    return kept.execution_options(**{TAKES_LOCK: True})


def lock_name(connection: Connection, name: str) -> None:
    """Lock something that may have no row yet."""
    number = int.from_bytes(hashlib.sha256(name.encode()).digest()[:8], signed=True)
    value = literal(number, BigInteger)
    is_sqlite = connection.dialect.name == "sqlite"
    query = select(value) if is_sqlite else select(func.pg_advisory_xact_lock(value))
    connection.execute(query, execution_options={TAKES_LOCK: True}).close()
