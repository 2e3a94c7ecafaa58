"""Add the index of users' words, and the row that says since when spent proofs are known."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"

BIG_ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
FOLDED = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    op.create_table(
        "user_words",
        sa.Column("word", FOLDED, nullable=False),
        sa.Column("user_id", BIG_ID, nullable=False),
        sa.PrimaryKeyConstraint("word", "user_id", name=op.f("pk_user_words")),
        sa.ForeignKeyConstraint(
            ["user_id"], ["users.id"], name=op.f("fk_user_words_user_id"), ondelete="CASCADE"
        ),
        sqlite_with_rowid=False,
    )
    op.create_index(op.f("ix_user_words_user_id"), "user_words", ["user_id"])
    op.create_table(
        "proof_horizon",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("since", sa.BigInteger(), nullable=False),
        sa.Column("boot", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_proof_horizon")),
        prefixes=["UNLOGGED"] if op.get_context().dialect.name == "postgresql" else [],
    )
    # Until now every proof was flushed, so none has been lost.
    op.execute("INSERT INTO proof_horizon (id, since, boot) VALUES (1, 0, '')")


def downgrade() -> None:
    op.drop_table("proof_horizon")
    op.drop_table("user_words")
