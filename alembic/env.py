"""Runs the migrations, for `alembic -c INI` and for mobileauth.schema."""

from alembic import context
from sqlalchemy import Connection

from mobileauth import db, settings
from mobileauth.models import Base


def migrate(connection: Connection) -> None:
    context.configure(
        connection=connection,
        target_metadata=Base.metadata,
        transactional_ddl=True,
        render_as_batch=True,
    )
    with context.begin_transaction():
        context.run_migrations()


if connection := context.config.attributes.get("connection"):
    migrate(connection)
else:
    with settings.exit_on_startup_error():
        config = settings.load(settings.read_ini(context.config.config_file_name))
        if context.is_offline_mode():
            context.configure(url=config.sqlalchemy_url, literal_binds=True)
            context.run_migrations()
        else:
            engine = db.make_engine(config)
            with db.connect_or_explain(engine) as connection:
                migrate(connection)
            engine.dispose()
