"""The places for which the overview's counts are kept: divisions, customers and the site."""

from collections.abc import Iterable, Sequence

from sqlalchemy import ColumnElement

from mobileauth.models import HeadCount, Tally
from mobileauth.services.core.accounts import REACH, Authority

Place = tuple[int, int]
SITE = (0, 0)


def of(authority: Authority) -> Place:
    ids = REACH[authority.role]
    return (ids > 0 and authority.customer_id) or 0, (ids > 1 and authority.division_id) or 0


def is_at(table: type[Tally | HeadCount], place: Place) -> ColumnElement[bool]:
    return (table.customer_id == place[0]) & (table.division_id == place[1])


def add_up(rows: Iterable[Sequence[int]]) -> dict[Place, list[int]]:
    """Each row is a customer's id, a division's, and figures. They count for all that is above."""
    totals: dict[Place, list[int]] = {}
    for customer_id, division_id, *figures in rows:
        for place in {SITE, (customer_id or 0, 0), (customer_id or 0, division_id or 0)}:
            so_far = totals.get(place, [0] * len(figures))
            totals[place] = [a + b for a, b in zip(so_far, figures, strict=True)]
    return totals
