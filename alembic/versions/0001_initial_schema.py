"""The initial schema."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
FOLDED = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
TIME = sa.DateTime(timezone=True)


def upgrade() -> None:
    op.create_table(
        "audit_events",
        sa.Column("id", ID, nullable=False),
        sa.Column("at", TIME, nullable=False),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("detail", sa.Text(), nullable=False),
        sa.Column("actor", sa.Text(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("customer_id", ID, nullable=True),
        sa.Column("division_id", ID, nullable=True),
        sa.Column("user_id", ID, nullable=True),
        sa.Column("username", sa.Text(), nullable=True),
        sa.Column("device_id", ID, nullable=True),
        sa.Column("device_name", sa.Text(), nullable=True),
        sa.Column("once_key", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_audit_events")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_audit_events_at"), "audit_events", ["at"])
    op.create_index(op.f("ix_audit_events_customer_id_id"), "audit_events", ["customer_id", "id"])
    op.create_index(op.f("ix_audit_events_division_id_id"), "audit_events", ["division_id", "id"])
    op.create_index(
        op.f("ix_audit_events_once_key"),
        "audit_events",
        ["once_key"],
        unique=True,
        sqlite_where=sa.text("once_key IS NOT NULL"),
        postgresql_where=sa.text("once_key IS NOT NULL"),
    )
    op.create_index(op.f("ix_audit_events_user_id_id"), "audit_events", ["user_id", "id"])
    op.create_table(
        "customers",
        sa.Column("id", ID, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("name_key", FOLDED, nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_customers")),
        sa.UniqueConstraint("name_key", name=op.f("uq_customers_name_key")),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "registration_codes",
        sa.Column("id", ID, nullable=False),
        sa.Column("digest", sa.LargeBinary(), nullable=False),
        sa.Column("footprint_aliases", sa.Text(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("created_at", TIME, nullable=False),
        sa.Column("expires_at", TIME, nullable=False),
        sa.Column("footprint_digest", sa.LargeBinary(), nullable=False),
        sa.Column("footprint_key_id", sa.Text(), nullable=False),
        sa.Column("key_thumbprint", sa.Text(), nullable=False),
        sa.Column("model", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_registration_codes")),
        sa.UniqueConstraint("digest", name=op.f("uq_registration_codes_digest")),
        sa.UniqueConstraint(
            "footprint_digest",
            "key_thumbprint",
            name=op.f("uq_registration_codes_footprint_digest_key_thumbprint"),
        ),
    )
    op.create_index(op.f("ix_registration_codes_expires_at"), "registration_codes", ["expires_at"])
    op.create_table(
        "server_keys",
        sa.Column("id", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_server_keys")),
    )
    op.create_table(
        "spent_proofs",
        sa.Column("id", ID, nullable=False),
        sa.Column("digest", sa.LargeBinary(), nullable=False),
        sa.Column("expires_at", TIME, nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_spent_proofs")),
        sa.UniqueConstraint("digest", name=op.f("uq_spent_proofs_digest")),
    )
    op.create_index(op.f("ix_spent_proofs_expires_at"), "spent_proofs", ["expires_at"])
    op.create_table(
        "strikes",
        sa.Column("id", ID, nullable=False),
        sa.Column("subject", sa.LargeBinary(), nullable=False),
        sa.Column("expires_at", TIME, nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_strikes")),
    )
    op.create_index(op.f("ix_strikes_expires_at"), "strikes", ["expires_at"])
    op.create_index(op.f("ix_strikes_subject"), "strikes", ["subject"])
    op.create_table(
        "divisions",
        sa.Column("id", ID, nullable=False),
        sa.Column("customer_id", ID, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("name_key", FOLDED, nullable=False),
        sa.Column("mobile_enabled", sa.Boolean(), server_default=sa.true(), nullable=False),
        sa.Column("max_failed_attempts", sa.Integer(), server_default="3", nullable=False),
        sa.Column("lockout_minutes", sa.Integer(), server_default="5", nullable=False),
        sa.Column("block_after_failures", sa.Integer(), server_default="20", nullable=False),
        sa.Column("refuse_weak_pins", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.Column("require_device_keys", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.CheckConstraint(
            "block_after_failures BETWEEN 1 AND 100 "
            "AND block_after_failures = CAST(block_after_failures AS INTEGER)",
            name=op.f("ck_divisions_block_after_failures"),
        ),
        sa.CheckConstraint(
            "lockout_minutes BETWEEN 1 AND 10080 "
            "AND lockout_minutes = CAST(lockout_minutes AS INTEGER)",
            name=op.f("ck_divisions_lockout_minutes"),
        ),
        sa.CheckConstraint(
            "max_failed_attempts BETWEEN 1 AND 100 "
            "AND max_failed_attempts = CAST(max_failed_attempts AS INTEGER)",
            name=op.f("ck_divisions_max_failed_attempts"),
        ),
        sa.ForeignKeyConstraint(
            ["customer_id"], ["customers.id"], name=op.f("fk_divisions_customer_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_divisions")),
        sa.UniqueConstraint(
            "customer_id", "name_key", name=op.f("uq_divisions_customer_id_name_key")
        ),
        sa.UniqueConstraint("id", "customer_id", name=op.f("uq_divisions_id_customer_id")),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "service_credentials",
        sa.Column("id", ID, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("digest", sa.LargeBinary(), nullable=False),
        sa.Column("customer_id", ID, nullable=True),
        sa.Column("created_at", TIME, nullable=False),
        sa.ForeignKeyConstraint(
            ["customer_id"], ["customers.id"], name=op.f("fk_service_credentials_customer_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_service_credentials")),
        sa.UniqueConstraint("digest", name=op.f("uq_service_credentials_digest")),
        sa.UniqueConstraint("name", name=op.f("uq_service_credentials_name")),
    )
    op.create_table(
        "users",
        sa.Column("id", ID, nullable=False),
        sa.Column("customer_id", ID, nullable=False),
        sa.Column("division_id", ID, nullable=False),
        sa.Column("username", sa.Text(), nullable=False),
        sa.Column("username_key", FOLDED, nullable=False),
        sa.Column("display_name", sa.Text(), nullable=False),
        sa.Column("name_key", FOLDED, nullable=False),
        sa.Column("email", sa.Text(), nullable=False),
        sa.Column("email_key", FOLDED, nullable=False),
        sa.Column("role", sa.String(20), nullable=False),
        sa.Column("active", sa.Boolean(), server_default=sa.true(), nullable=False),
        sa.Column("password_hash", sa.Text(), nullable=True),
        sa.Column("created_at", TIME, nullable=False),
        sa.CheckConstraint(
            "role IN ('user', 'division_admin', 'customer_admin', 'site_admin')",
            name=op.f("ck_users_role"),
        ),
        sa.ForeignKeyConstraint(
            ["division_id", "customer_id"],
            ["divisions.id", "divisions.customer_id"],
            name=op.f("fk_users_division_id"),
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_users")),
        sa.UniqueConstraint("username_key", name=op.f("uq_users_username_key")),
        sqlite_autoincrement=True,
    )
    op.create_index(
        op.f("ix_users_customer_id_username_key"), "users", ["customer_id", "username_key"]
    )
    op.create_index(
        op.f("ix_users_division_id_username_key"), "users", ["division_id", "username_key"]
    )
    op.create_index(op.f("ix_users_email_key"), "users", ["email_key"])
    op.create_index(
        op.f("ix_users_role"),
        "users",
        ["role"],
        sqlite_where=sa.text("role = 'site_admin'"),
        postgresql_where=sa.text("role = 'site_admin'"),
    )
    op.create_table(
        "devices",
        sa.Column("id", ID, nullable=False),
        sa.Column("user_id", ID, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("name_key", FOLDED, nullable=False),
        sa.Column("pin_hash", sa.Text(), nullable=False),
        sa.Column("pin_key_id", sa.Text(), nullable=False),
        sa.Column("failures_in_round", sa.Integer(), server_default="0", nullable=False),
        sa.Column("failures_in_total", sa.Integer(), server_default="0", nullable=False),
        sa.Column("locked_until", TIME, nullable=True),
        sa.Column("blocked_at", TIME, nullable=True),
        sa.Column("registered_at", TIME, nullable=False),
        sa.Column("last_login_at", TIME, nullable=True),
        sa.Column("footprint_digest", sa.LargeBinary(), nullable=False),
        sa.Column("footprint_key_id", sa.Text(), nullable=False),
        sa.Column("key_thumbprint", sa.Text(), nullable=False),
        sa.Column("model", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name=op.f("fk_devices_user_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_devices")),
        sa.UniqueConstraint(
            "footprint_digest",
            "key_thumbprint",
            name=op.f("uq_devices_footprint_digest_key_thumbprint"),
        ),
        sa.UniqueConstraint("user_id", "name_key", name=op.f("uq_devices_user_id_name_key")),
        sqlite_autoincrement=True,
    )
    op.create_index(
        op.f("ix_devices_locked_until"),
        "devices",
        ["locked_until"],
        sqlite_where=sa.text("locked_until IS NOT NULL OR blocked_at IS NOT NULL"),
        postgresql_where=sa.text("locked_until IS NOT NULL OR blocked_at IS NOT NULL"),
    )
    op.create_table(
        "password_links",
        sa.Column("id", ID, nullable=False),
        sa.Column("digest", sa.LargeBinary(), nullable=False),
        sa.Column("user_id", ID, nullable=False),
        sa.Column("shown_to_id", ID, nullable=True),
        sa.Column("expires_at", TIME, nullable=False),
        sa.ForeignKeyConstraint(
            ["shown_to_id"],
            ["users.id"],
            name=op.f("fk_password_links_shown_to_id"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["user_id"], ["users.id"], name=op.f("fk_password_links_user_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_password_links")),
        sa.UniqueConstraint("digest", name=op.f("uq_password_links_digest")),
        sa.UniqueConstraint("user_id", name=op.f("uq_password_links_user_id")),
    )
    op.create_index(op.f("ix_password_links_expires_at"), "password_links", ["expires_at"])
    op.create_index(op.f("ix_password_links_shown_to_id"), "password_links", ["shown_to_id"])
    op.create_table(
        "queued_mail",
        sa.Column("id", ID, nullable=False),
        sa.Column("user_id", ID, nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("about", sa.Text(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("can_wait", sa.Boolean(), nullable=False),
        sa.Column("created_at", TIME, nullable=False),
        sa.Column("attempts", sa.Integer(), server_default="0", nullable=False),
        sa.Column("next_attempt_at", TIME, nullable=False),
        sa.ForeignKeyConstraint(
            ["user_id"], ["users.id"], name=op.f("fk_queued_mail_user_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_queued_mail")),
        sqlite_autoincrement=True,
    )
    op.create_index(
        op.f("ix_queued_mail_can_wait_next_attempt_at"),
        "queued_mail",
        ["can_wait", "next_attempt_at"],
    )
    op.create_index(op.f("ix_queued_mail_user_id"), "queued_mail", ["user_id"])
    op.create_table(
        "web_sessions",
        sa.Column("id", ID, nullable=False),
        sa.Column("user_agent", sa.Text(), nullable=False),
        sa.Column("authenticated_at", TIME, nullable=False),
        sa.Column("messages", sa.JSON(), nullable=True),
        sa.Column("digest", sa.LargeBinary(), nullable=False),
        sa.Column("user_id", ID, nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("created_at", TIME, nullable=False),
        sa.Column("last_used_at", TIME, nullable=False),
        sa.Column("expires_at", TIME, nullable=False),
        sa.ForeignKeyConstraint(
            ["user_id"], ["users.id"], name=op.f("fk_web_sessions_user_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_web_sessions")),
        sa.UniqueConstraint("digest", name=op.f("uq_web_sessions_digest")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_web_sessions_expires_at"), "web_sessions", ["expires_at"])
    op.create_index(op.f("ix_web_sessions_user_id"), "web_sessions", ["user_id"])
    op.create_table(
        "tokens",
        sa.Column("id", ID, nullable=False),
        sa.Column("device_id", ID, nullable=True),
        sa.Column("key_thumbprint", sa.Text(), nullable=False),
        sa.Column("digest", sa.LargeBinary(), nullable=False),
        sa.Column("user_id", ID, nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("created_at", TIME, nullable=False),
        sa.Column("last_used_at", TIME, nullable=False),
        sa.Column("expires_at", TIME, nullable=False),
        sa.ForeignKeyConstraint(
            ["device_id"], ["devices.id"], name=op.f("fk_tokens_device_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["user_id"], ["users.id"], name=op.f("fk_tokens_user_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_tokens")),
        sa.UniqueConstraint("digest", name=op.f("uq_tokens_digest")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_tokens_device_id"), "tokens", ["device_id"])
    op.create_index(op.f("ix_tokens_expires_at"), "tokens", ["expires_at"])
    op.create_index(op.f("ix_tokens_user_id"), "tokens", ["user_id"])


def downgrade() -> None:
    for table in (
        "tokens",
        "web_sessions",
        "queued_mail",
        "password_links",
        "devices",
        "users",
        "service_credentials",
        "divisions",
        "strikes",
        "spent_proofs",
        "server_keys",
        "registration_codes",
        "customers",
        "audit_events",
    ):
        op.drop_table(table)
