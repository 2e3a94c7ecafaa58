"""What every service is given."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, nullcontext
from dataclasses import dataclass
from functools import cache
from typing import Any

from sqlalchemy import CursorResult, Executable, event
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.orm import Session, SessionTransaction

from mobileauth.db import waits
from mobileauth.models import Base
from mobileauth.models.locks import lock_name
from mobileauth.models.lookups import OneRow, R
from mobileauth.services.core.hashing import Hasher
from mobileauth.services.core.keyring import Keyring
from mobileauth.settings import Settings

# Each database's own, which can say what to do on a conflict.
INSERTS: dict[str, Callable[[type[Base]], sqlite.Insert | postgresql.Insert]] = {
    "sqlite": sqlite.insert,
    "postgresql": postgresql.insert,
}


@cache
def _insert_if_new(dialect: str, table: type[Base]) -> Executable:
    return (
        INSERTS[dialect](table)
        .inline()
        .on_conflict_do_nothing()
        .execution_options(preserve_rowcount=True)
    )


@dataclass(slots=True)
class Work:
    """One session, the server's configuration, and who is acting, for the audit trail."""

    db: Session
    settings: Settings
    keys: Keyring
    hasher: Hasher
    actor: str
    address: str
    # The saved language of the user who turned out to be asking, and what their browser asks for.
    language: str | None = None
    accept_language: str = ""

    @property
    def dialect(self) -> str:
        return self.db.get_bind().dialect.name

    def run(self, statement: Executable, **values: Any) -> CursorResult[*tuple[Any, ...]]:
        """Execute in this session without the ORM's bookkeeping."""
        return self.db.connection().execute(statement, values)

    def look_up(self, lookup: OneRow[R], **values: bytes | str | int) -> R | None:
        return lookup.first(self.db.connection(), values)

    def run_many(
        self, statement: Executable, rows: Sequence[Mapping[str, Any]]
    ) -> CursorResult[*tuple[Any, ...]]:
        return self.db.connection().execute(statement, rows)

    def insert_if_new(self, table: type[Base], **values: Any) -> bool:
        """Insert a row unless a unique index already holds its like."""
        statement = _insert_if_new(self.dialect, table)
        return self.run(statement, **values).rowcount == 1

    def close_at_end(self, held: ExitStack) -> None:
        """Once this transaction is committed or rolled back."""

        def close(session: Session, transaction: SessionTransaction) -> None:
            if transaction.parent is None:
                held.close()

        self.db.connection()
        event.listen(self.db, "after_transaction_end", close)

    def lock_name(self, name: str) -> None:
        with self.in_line(name):
            lock_name(self.db.connection(), name)

    def in_line(self, lock: str) -> AbstractContextManager[None]:
        """Around taking a lock that many requests may want. SQLite has only the one."""
        if self.dialect == "sqlite":
            return nullcontext()
        # Whoever has the lock already must not queue behind those who wait for it.
        self.db.connection()
        taken, turn = self.db.info.setdefault(__name__, set()), (self.db.get_transaction(), lock)
        if turn in taken:
            return nullcontext()
        taken.add(turn)
        return waits.in_line(lock, most=4, patience=1.5)
