"""Finding users and their devices, within an admin's reach."""

from collections.abc import Sequence, Set
from dataclasses import replace
from typing import Any

from sqlalchemy import ColumnElement, exists, func, or_, select, true
from sqlalchemy.orm import aliased, contains_eager

from mobileauth import clock
from mobileauth.models import Customer, Device, Division, Role, User, UserWord
from mobileauth.models.lookups import AnySelect
from mobileauth.services.core import accounts, text
from mobileauth.services.core.accounts import OPERATOR, REACH, Authority
from mobileauth.services.core.errors import Invalid
from mobileauth.services.core.paging import Listing
from mobileauth.services.core.work import Work
from mobileauth.services.people import words

MOST_FOUND = 100

_USERS = (
    select(User, Customer.name.label("customer"), Division.name.label("division"))
    .join_from(User, Division, User.division_id == Division.id)
    .join(Customer, User.customer_id == Customer.id)
)


def _in(division: Division | None) -> ColumnElement[bool]:
    return User.division_id == division.id if division else true()


def users(
    authority: Authority,
    division: Division | None = None,
    search: str = "",
    *,
    only_with_pin: bool = False,
) -> Listing:
    """The search ignores case, accents, commas and the order of its words."""
    finder = authority.as_finder
    query = _USERS.where(finder.over(User.customer_id, User.division_id), _in(division))
    if authority.role is Role.help_desk:
        query = query.where(User.role.in_(authority.helped))
    if only_with_pin:
        query = query.where(exists().where(Device.user_id == User.id))
    listing = Listing(query, [User.username_key])
    return listing.containing(
        search.replace(",", " "), User.username_key, User.name_key, User.email_key, User.plain_key
    )


def narrowed(work: Work, listing: Listing, search: str) -> tuple[Listing, bool]:
    """A listing from `users`, made quick on a large site; and whether more match than it holds.

    There, the search's words must each begin a word, for it to be sure of finding someone.
    """
    last = words.last_indexed(work) if search else 0
    rows = words.rarest(work, search) if last else None
    if rows is None:
        return listing, False
    is_match = select(User.id).where(listing.query.whereclause)  # type: ignore[arg-type]

    def matching(user_id: Any) -> AnySelect:
        # As a subquery, so that the database goes by these ids, and stops once it has enough.
        found = is_match.where(User.id == user_id).scalar_subquery()
        return select(user_id).where(found.is_not(None)).limit(MOST_FOUND)

    by_word = matching(UserWord.user_id).order_by(UserWord.word, UserWord.user_id)
    other = aliased(User)
    queries = (
        matching(other.id).where(other.username_key == text.fold(search)),
        # What the job is about to index comes first, or it could move out of sight in between.
        by_word.where(words.IS_STALE),
        by_word.where(rows),
        matching(other.id).where(other.id > last).order_by(other.id),
    )
    found = [work.db.scalars(query).all() for query in queries]
    narrow = _USERS.where(User.id.in_([user_id for ids in found for user_id in ids]))
    return replace(listing, query=narrow), MOST_FOUND in map(len, found)


def get_user(work: Work, division: Division, user_id: int) -> User | None:
    return work.db.scalar(select(User).where(User.id == user_id, _in(division)))


def among(work: Work, ids: Set[int], usernames: Set[str]) -> Sequence[User]:
    is_wanted = User.id.in_(ids) | User.username_key.in_([*map(text.fold, usernames)])
    return work.db.scalars(select(User).where(is_wanted)).all()


def user_named(work: Work, username: str) -> User:
    key = accounts.username_key(work, username)
    user = work.db.scalar(select(User).where(User.username_key == key))
    if user is None:
        raise Invalid(username=f"There is no user “{username}”.")
    return user


def _is_locked() -> ColumnElement[bool]:
    # The first condition repeats that of the index, so that both databases use it.
    was_locked = or_(Device.locked_until.is_not(None), Device.blocked_at.is_not(None))
    return was_locked & or_(Device.locked_until > clock.now(), Device.blocked_at.is_not(None))


def count_locked(work: Work, authority: Authority) -> int:
    """Those that are blocked too."""
    query = select(func.count()).select_from(Device).where(_is_locked())
    if REACH[authority.role]:
        is_within = authority.over(User.customer_id + 0, User.division_id + 0)
        query = query.join(User).where(is_within)
    return work.db.scalars(query).one()


def devices(
    division: Division | None,
    search: str = "",
    *,
    only_locked: bool = False,
    has_key: bool | None = None,
    authority: Authority = OPERATOR,
) -> Listing:
    query = select(Device).join(Device.user).options(contains_eager(Device.user))
    query = query.where(_in(division), authority.over(User.customer_id, User.division_id))
    if only_locked:
        query = query.where(Device.id.in_(select(Device.id).where(_is_locked()).correlate(None)))
    if has_key is not None:
        query = query.where((Device.key_thumbprint != "") == has_key)
    listing = Listing(query, [User.username_key, Device.name_key])
    return listing.containing(search, User.username_key, User.name_key, Device.name_key)
