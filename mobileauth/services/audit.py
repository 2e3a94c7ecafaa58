"""Writing the audit trail, always in the transaction of the change that it records."""

from enum import StrEnum
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, insert, literal, select

from mobileauth import clock
from mobileauth.models import AuditEvent, Device, User
from mobileauth.models.base import UtcDateTime
from mobileauth.models.locks import locking
from mobileauth.services.accounts import Account
from mobileauth.services.work import Work

ONCE_WINDOW_SECONDS = 600


class Action(StrEnum):
    device_registered = "device_registered"
    device_renamed = "device_renamed"
    device_removed = "device_removed"
    device_locked = "device_locked"
    device_blocked = "device_blocked"
    device_unlocked = "device_unlocked"
    pin_changed = "pin_changed"
    pin_login = "pin_login"
    pin_refused = "pin_refused"
    code_refused = "code_refused"
    password_login = "password_login"
    password_refused = "password_refused"
    password_changed = "password_changed"
    session_ended = "session_ended"
    settings_changed = "settings_changed"

    @property
    def label(self) -> str:
        return self.replace("_", " ").capitalize().replace("Pin ", "PIN ")


class DeviceRef(NamedTuple):
    id: int
    name: str


_INSERT = insert(AuditEvent)


def _row(
    work: Work,
    action: Action,
    user: User | Account | None,
    device: Device | DeviceRef | None,
    detail: str,
) -> dict[str, Any]:
    return {
        "at": clock.now(),
        "action": action.value,
        "detail": detail,
        "actor": work.actor,
        "address": work.address,
        "customer_id": user and user.customer_id,
        "division_id": user and user.division_id,
        "user_id": user and user.id,
        "username": user and user.username,
        "device_id": device and device.id,
        "device_name": device and device.name,
    }


def record(
    work: Work,
    action: Action,
    user: User | Account | None = None,
    device: Device | DeviceRef | None = None,
    detail: str = "",
    **place: int | None,
) -> None:
    """`place` gives the customer_id and division_id of an event that is about no user."""
    work.run(_INSERT, **_row(work, action, user, device, detail) | place)


def record_once(
    work: Work,
    action: Action,
    user: User | Account | None = None,
    device: Device | DeviceRef | None = None,
    detail: str = "",
) -> None:
    """For refusals that anyone can repeat at will: the first of each ten minutes stands for all."""
    row = _row(work, action, user, device, detail)
    window = int(row["at"].timestamp()) // ONCE_WINDOW_SECONDS
    once_key = f"{window}:{action}:{row['user_id']}:{row['device_id']}:{detail}"
    work.insert_if_new(AuditEvent, **row, once_key=once_key)


def record_for_devices(work: Work, action: Action, which: ColumnElement[bool], detail: str) -> None:
    """One event a device, made inside the database. The devices stay locked."""
    columns: dict[str, Any] = {
        "at": literal(clock.now(), UtcDateTime),
        "action": literal(action.value),
        "detail": literal(detail),
        "actor": literal(work.actor),
        "address": literal(work.address),
        "customer_id": User.customer_id,
        "division_id": User.division_id,
        "user_id": User.id,
        "username": User.username,
        "device_id": Device.id,
        "device_name": Device.name,
    }
    rows = select(*columns.values()).join_from(Device, User).where(which)
    work.run(insert(AuditEvent).from_select(list(columns), locking(rows, Device)))
