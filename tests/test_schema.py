from alembic import command
from alembic.script import ScriptDirectory
from sqlalchemy import inspect

from mobileauth import schema
from mobileauth.models import Base


def describe(engine):
    """More than Alembic's own comparison sees: check constraints, collations, partial indexes."""
    inspector = inspect(engine)
    aspects = ("columns", "foreign_keys", "indexes", "unique_constraints", "check_constraints")

    def plain(value):
        if isinstance(value, dict):
            return sorted((key, plain(item)) for key, item in value.items())
        return str(value) if hasattr(value, "text") else repr(value)

    return {
        (table, aspect): sorted(map(plain, getattr(inspector, f"get_{aspect}")(table)), key=str)
        for table in set(inspector.get_table_names()) - {"alembic_version"}
        for aspect in aspects
    }


def test_the_migrations_make_exactly_the_models_schema(new_database):
    migrated, modelled = new_database(), new_database()
    with migrated.engine.begin() as connection:
        schema.upgrade(connection)
        command.check(schema.alembic_config(connection))
    Base.metadata.create_all(modelled.engine)
    assert describe(migrated.engine) == describe(modelled.engine)
    if migrated.is_sqlite:
        query = "SELECT name FROM sqlite_master WHERE sql LIKE '%AUTOINCREMENT%' ORDER BY name"
        assert migrated.sql(query) == modelled.sql(query)


def test_the_migrations_can_be_undone(database):
    with database.engine.begin() as connection:
        schema.upgrade(connection)
        command.downgrade(schema.alembic_config(connection), "base")
    assert inspect(database.engine).get_table_names() == ["alembic_version"]


def test_head_names_the_newest_migration():
    assert ScriptDirectory(str(schema.scripts_folder())).get_current_head() == schema.HEAD
