"""Add the overview's counts, customers' brands, and users' languages."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"

BIG_ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
OPTIONAL = {
    "customers": ("site_name", "accent_color", "help_url", "logo_digest"),
    "users": ("language",),
    "queued_mail": ("language",),
}


def _required(kind: sa.types.TypeEngine, *names: str) -> list[sa.Column]:
    return [sa.Column(name, kind, nullable=False) for name in names]


def upgrade() -> None:
    for table, names in OPTIONAL.items():
        for name in names:
            op.add_column(table, sa.Column(name, sa.Text()))
    op.add_column("customers", sa.Column("logo", sa.LargeBinary()))
    op.add_column(
        "audit_events", sa.Column("times", sa.Integer(), server_default="1", nullable=False)
    )
    op.create_table(
        "tallies",
        *_required(BIG_ID, "customer_id", "division_id"),
        *_required(sa.Integer(), "hour", "logins", "refusals"),
        *_required(sa.DateTime(timezone=True), "counted_until"),
        sa.PrimaryKeyConstraint("customer_id", "division_id", "hour", name=op.f("pk_tallies")),
    )
    op.create_index(op.f("ix_tallies_hour"), "tallies", ["hour"])
    op.create_table(
        "head_counts",
        *_required(BIG_ID, "customer_id", "division_id"),
        *_required(sa.Integer(), "people", "with_pin", "devices", "with_key"),
        *_required(sa.DateTime(timezone=True), "counted_at"),
        sa.PrimaryKeyConstraint("customer_id", "division_id", name=op.f("pk_head_counts")),
    )


def downgrade() -> None:
    op.drop_table("head_counts")
    op.drop_table("tallies")
    op.drop_column("audit_events", "times")
    op.drop_column("customers", "logo")
    for table, names in OPTIONAL.items():
        for name in names:
            op.drop_column(table, name)
