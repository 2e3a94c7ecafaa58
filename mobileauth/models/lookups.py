"""A quicker way to run the few queries that nearly every request makes."""

from collections import namedtuple
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from sqlalchemy import Connection, Dialect, Select


class _Compiled(NamedTuple):
    sql: str
    constants: dict[str, Any]
    positions: list[str] | None
    converters: list[Callable[[Any], Any] | None]


class Lookup:
    """A SELECT of at most one row, which takes no lock, and only bytes, text or integers.

    It is compiled once and run on the driver's cursor, because SQLAlchemy's work around each
    execution costs several times what an indexed query does.
    """

    def __init__(self, query: Select[*tuple[Any, ...]]) -> None:
        self.query = query
        self._row: Any = namedtuple("Row", query.selected_columns.keys())  # type: ignore[misc]
        self._by_dialect: dict[str, _Compiled] = {}

    def _compile(self, dialect: Dialect) -> _Compiled:
        compiled = self.query.compile(dialect=dialect)
        types = (column.type.dialect_impl(dialect) for column in self.query.selected_columns)
        return _Compiled(
            compiled.string,
            dict(compiled.params),
            compiled.positiontup if dialect.positional else None,
            [kind.result_processor(dialect, None) for kind in types],
        )

    def first(self, connection: Connection, values: Mapping[str, Any]) -> Any:
        dialect = connection.dialect
        if dialect.name not in self._by_dialect:
            self._by_dialect[dialect.name] = self._compile(dialect)
        sql, constants, positions, converters = self._by_dialect[dialect.name]
        named = {**constants, **values}
        try:
            # psycopg's cursor remembers how to read the rows of the query that it ran last.
            pooled = connection.connection
            cursor = pooled.info.get(self) or pooled.info.setdefault(self, pooled.cursor())
            cursor.execute(sql, [named[name] for name in positions] if positions else named)
            rows = cursor.fetchall()
        except dialect.loaded_dbapi.Error:
            # Again the ordinary way, so that SQLAlchemy deals with the error and the connection.
            return connection.execute(self.query, values).first()
        if not rows:
            return None
        pairs = zip(converters, rows[0], strict=True)
        return self._row._make([convert(value) if convert else value for convert, value in pairs])
