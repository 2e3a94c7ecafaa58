"""How a caller of the API is matched with its row."""

from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import ColumnElement, and_, bindparam

from mobileauth.models import Device, RegistrationCode
from mobileauth.services.work import Work


@dataclass(frozen=True, slots=True)
class Phone:
    """A footprint and a key together. With another key or none, it is simply another phone."""

    footprint: str = field(repr=False)
    thumbprint: str = ""

    def digests(self, work: Work) -> list[bytes]:
        return work.keys.digests("footprint", self.footprint)

    def parameters(self, work: Work) -> dict[str, Any]:
        """The values for `is_phone`."""
        return {"digests": self.digests(work), "thumbprint": self.thumbprint}

    def columns(self, work: Work) -> dict[str, Any]:
        """What is stored of it, under the newest server key."""
        return {
            "footprint_digest": self.digests(work)[0],
            "footprint_key_id": work.keys.newest.id,
            "key_thumbprint": self.thumbprint,
        }


def is_phone(table: type[Device | RegistrationCode], **given: Any) -> ColumnElement[bool]:
    """Takes a phone's `parameters`, either now or when the statement runs."""
    digests, thumbprint = (given.get(name, bindparam(name)) for name in ("digests", "thumbprint"))
    return and_(table.footprint_digest.in_(digests), table.key_thumbprint == thumbprint)
