"""What the server remembers in order to refuse."""

from datetime import datetime

from sqlalchemy.orm import Mapped, mapped_column

from mobileauth.models.base import Base, Id


class Strike(Base):
    """One attempt that counts against a subject, such as a username, until it expires."""

    __tablename__ = "strikes"

    id: Mapped[Id]
    subject: Mapped[bytes] = mapped_column(index=True)
    expires_at: Mapped[datetime] = mapped_column(index=True)


class SpentProof(Base):
    """A DPoP proof that has been used, kept for as long as it could otherwise be used again."""

    __tablename__ = "spent_proofs"

    id: Mapped[Id]
    digest: Mapped[bytes] = mapped_column(unique=True)
    expires_at: Mapped[datetime] = mapped_column(index=True)


class ServerKey(Base):
    """The id of a key that this database is used with. The id tells nothing about the key."""

    __tablename__ = "server_keys"

    id: Mapped[str] = mapped_column(primary_key=True)
