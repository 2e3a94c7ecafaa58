"""Checking and changing passwords."""

from typing import Any

from sqlalchemy import bindparam, update

from mobileauth.models import User
from mobileauth.services import accounts, audit, logins, text
from mobileauth.services.accounts import Account
from mobileauth.services.audit import Action
from mobileauth.services.errors import Invalid, Problems
from mobileauth.services.web_sessions import Visit
from mobileauth.services.work import Work

MIN_LENGTH = 8
MAX_LENGTH = 1024

_BY_NAME = accounts.ACTIVE.add_columns(User.password_hash).where(
    User.username_key == bindparam("name")
)


def _matches(work: Work, user: Any, password: str) -> bool:
    if user is None or user.password_hash is None:
        # The same work as for a real user, so that the time taken tells nothing.
        work.hasher.hash(password)
        return False
    return work.hash_matches(user.password_hash, password)


def _authenticate(work: Work, username: str, password: str, where: str) -> Account | None:
    """The account, with its lock held, if the password is right."""
    name = text.fold(username)
    seen = work.run(_BY_NAME, name=name).first()
    is_right = _matches(work, seen, password)

    # The hash ran with no lock held, so look again at what it was checked against.
    accounts.lock(work, seen.id if seen else 0)
    user = work.run(_BY_NAME, name=name).first()
    if user and seen and user.id == seen.id:
        account = Account.leading(user)
        if user.password_hash != seen.password_hash:
            is_right = _matches(work, user, password)
        if is_right:
            work.actor = account.username
            return account
        audit.record(work, Action.password_refused, account, detail=f"wrong password, {where}")
    else:
        # The name is not recorded: people type passwords into that field.
        audit.record_once(work, Action.password_refused, detail="unknown or disabled user")
    return None


def log_in(work: Work, username: str, password: str, where: str) -> Account | None:
    """`where` is "web" or "app", for the audit trail."""
    account = _authenticate(work, username, password, where)
    if account:
        audit.record(work, Action.password_login, account, detail=where)
    return account


def confirm(work: Work, visit: Visit, password: str) -> None:
    """Have someone who is signed in show that they know the password."""
    account = _authenticate(work, visit.account.username, password, "web")
    if account is None or account.id != visit.account.id:
        raise Invalid(password="That is not your current password.")


def check_new(password: str, confirmation: str) -> None:
    problems = Problems()
    if not MIN_LENGTH <= len(password) <= MAX_LENGTH:
        problems.add("new", f"The password must have {MIN_LENGTH} to {MAX_LENGTH} characters.")
    elif confirmation != password:
        problems.add("confirm", "The two passwords don't match.")
    problems.raise_any()


def change(work: Work, visit: Visit, current: str, new: str, confirmation: str) -> None:
    check_new(new, confirmation)
    password_hash = work.hasher.hash(new)
    confirm(work, visit, current)
    work.run(update(User).where(User.id == visit.account.id), password_hash=password_hash)
    logins.end_all(work, [visit.account.id], except_session=visit.id)
    audit.record(work, Action.password_changed, visit.account)
