"""A division's switches and lockout numbers."""

from collections.abc import Mapping, Set

from sqlalchemy import ColumnElement, func, select

from mobileauth.models import Device, Division, User
from mobileauth.models.locks import locking
from mobileauth.models.organisation import LOCKOUT_RANGES
from mobileauth.services import audit, devices
from mobileauth.services.errors import Problems
from mobileauth.services.work import Work

SWITCHES = ("mobile_enabled", "refuse_weak_pins")


def _in_division(division: Division) -> ColumnElement[bool]:
    return Device.user_id.in_(
        select(User.id).where(User.division_id == division.id).correlate(None)
    )


def count_devices(work: Work, division: Division) -> int:
    return work.db.scalars(select(func.count(Device.id)).where(_in_division(division))).one()


def _number(typed: str, least: int, most: int) -> str:
    typed = typed.strip()
    if not (typed.isdecimal() and len(typed) < 10 and least <= int(typed) <= most):
        raise ValueError(f"Enter a whole number from {least} to {most:,}.")
    return typed


def save(
    work: Work,
    division: Division,
    *,
    switched_on: Set[str],
    numbers: Mapping[str, str],
    confirmed: Set[str],
) -> int:
    """Apply the form, and return how many devices that deleted.

    A switch that deletes devices must be named in `confirmed`.
    """
    work.db.execute(locking(select(Division).where(Division.id == division.id), Division)).one()
    problems = Problems()
    wanted: dict[str, int] = {name: name in switched_on for name in SWITCHES}
    for name, limits in LOCKOUT_RANGES.items():
        wanted[name] = int(problems.check(name, _number, numbers[name], *limits) or 0)
    turning_off = division.mobile_enabled and not wanted["mobile_enabled"]
    if turning_off and "mobile_enabled" not in confirmed:
        problems.add("mobile_enabled", "Turning this off deletes devices, so it must be confirmed.")
    problems.raise_any()

    changes = []
    for name, value in wanted.items():
        if getattr(division, name) != value:
            changes.append(f"{name}: {getattr(division, name)} → {value}")
            setattr(division, name, value)
    if not changes:
        return 0
    work.db.flush()
    audit.record(
        work,
        audit.Action.settings_changed,
        detail=f"{division.name}: {', '.join(changes)}",
        customer_id=division.customer_id,
        division_id=division.id,
    )
    return remove_disallowed(work, division, _in_division(division))


def remove_disallowed(work: Work, division: Division, among: ColumnElement[bool]) -> int:
    """Remove those of the devices that the division doesn't allow. The caller holds its lock."""
    if not division.mobile_enabled:
        return devices.remove(work, among, devices.Cause.switched_off)
    return 0
