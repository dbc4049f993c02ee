"""Alembic's entry point. `db.migrate` supplies the connection and owns the transaction."""

from alembic import context

from db.tables import is_declared, metadata

context.configure(
    connection=context.config.attributes["connection"], target_metadata=metadata, include_name=is_declared
)
context.run_migrations()
