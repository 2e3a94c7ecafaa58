"""How a caller of the API is matched with its row."""

from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import ColumnElement, bindparam

from mobileauth.models import Device, RegistrationCode
from mobileauth.services.work import Work


@dataclass(frozen=True, slots=True)
class Phone:
    footprint: str = field(repr=False)

    def parameters(self, work: Work) -> dict[str, Any]:
        """The values for `is_phone`."""
        return {"digests": work.keys.digests("footprint", self.footprint)}

    def columns(self, work: Work) -> dict[str, Any]:
        """What is stored of it, under the newest key."""
        key = work.keys.newest
        return {
            "footprint_digest": key.digest("footprint", self.footprint),
            "footprint_key_id": key.id,
        }


def is_phone(table: type[Device | RegistrationCode], **given: Any) -> ColumnElement[bool]:
    """Takes a phone's `parameters`, either now or when the statement runs."""
    return table.footprint_digest.in_(given.get("digests", bindparam("digests")))
