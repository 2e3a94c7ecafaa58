"""What every service is given."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from argon2 import PasswordHasher
from argon2.exceptions import VerifyMismatchError
from sqlalchemy import CursorResult, Executable
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.orm import Session

from mobileauth.models import Base
from mobileauth.models.locks import lock_name
from mobileauth.services.keyring import Keyring
from mobileauth.settings import Settings


@dataclass(slots=True)
class Work:
    """One session, the server's configuration, and who is acting, for the audit trail."""

    db: Session
    settings: Settings
    keys: Keyring
    hasher: PasswordHasher
    actor: str
    address: str

    def run(self, statement: Executable, **values: Any) -> CursorResult[*tuple[Any, ...]]:
        """Execute in this session without the ORM's bookkeeping."""
        return self.db.connection().execute(statement, values)

    def run_many(
        self, statement: Executable, rows: Sequence[Mapping[str, Any]]
    ) -> CursorResult[*tuple[Any, ...]]:
        return self.db.connection().execute(statement, rows)

    def insert_if_new(self, table: type[Base], **values: Any) -> bool:
        """Insert a row unless a unique index already holds its like."""
        insert = sqlite.insert if self.db.get_bind().dialect.name == "sqlite" else postgresql.insert
        statement = insert(table).on_conflict_do_nothing().execution_options(preserve_rowcount=True)
        return self.run(statement, **values).rowcount == 1

    def lock_name(self, name: str) -> None:
        lock_name(self.db.connection(), name)

    def hash_matches(self, stored: str, secret: str | bytes) -> bool:
        try:
            return self.hasher.verify(stored, secret)
        except VerifyMismatchError:
            return False
