"""The audit trail."""

from datetime import datetime

from sqlalchemy import Index, text
from sqlalchemy.orm import Mapped, mapped_column

from mobileauth.models.base import BIG_ID, NEVER_REUSE_IDS, Base, Id

HAS_KEY = text("once_key IS NOT NULL")


class AuditEvent(Base):
    """Names are copied and there are no foreign keys, because a row outlives what it is about."""

    __tablename__ = "audit_events"
    __table_args__ = (
        Index(None, "user_id", "id"),
        Index(None, "division_id", "id"),
        Index(None, "customer_id", "id"),
        Index(None, "once_key", unique=True, sqlite_where=HAS_KEY, postgresql_where=HAS_KEY),
        NEVER_REUSE_IDS,
    )

    id: Mapped[Id]
    at: Mapped[datetime] = mapped_column(index=True)
    action: Mapped[str]
    detail: Mapped[str]
    actor: Mapped[str]
    address: Mapped[str]
    customer_id: Mapped[int | None] = mapped_column(BIG_ID)
    division_id: Mapped[int | None] = mapped_column(BIG_ID)
    user_id: Mapped[int | None] = mapped_column(BIG_ID)
    username: Mapped[str | None]
    device_id: Mapped[int | None] = mapped_column(BIG_ID)
    device_name: Mapped[str | None]
    once_key: Mapped[str | None]
    # How many alike it stands for. Only a row with a once_key comes to have more than one.
    times: Mapped[int] = mapped_column(server_default="1")
