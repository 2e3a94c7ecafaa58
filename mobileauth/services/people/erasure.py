"""Taking a person out of all that is stored. Their events stay, under a pseudonym."""

import re
from collections.abc import Set

from sqlalchemy import ColumnElement, bindparam, case, select, update

from mobileauth.db import waits
from mobileauth.models import AuditEvent, QueuedMail, RegistrationCode, Source, User, WebSession
from mobileauth.services.core import audit
from mobileauth.services.core.accounts import Authority
from mobileauth.services.core.audit import Action
from mobileauth.services.core.errors import Gone
from mobileauth.services.core.work import Work
from mobileauth.services.people import organisation, traces, users
from mobileauth.services.people.traces import Deleted

# What `Change.describe` says after the names, which is in our own words.
_AFTER_THE_NAMES = re.compile(
    r"(?:^|, )((?:(?:role: [a-z_]+ → [a-z_]+|enabled|disabled|moved (?:from|to) another division|"
    r"taken over by a source|made local|kept disabled|standing with their source)(?:, |$))+)$"
)
_SET_DETAIL = update(AuditEvent).where(AuditEvent.id == bindparam("event_id"))
_FREE_TEXT = (
    *(Action.user_changed, Action.device_registered),
    *(Action.device_renamed, Action.second_factor_changed),
)


def _without_names(action: str, detail: str) -> str:
    if action == Action.user_changed:
        kept = _AFTER_THE_NAMES.search(detail)
        return kept[1] if kept else ""
    return "" if action == Action.device_registered else re.sub("“.*”", "“…”", detail)


def _in_their_events(work: Work, user_id: int, is_act: ColumnElement[bool]) -> set[str]:
    """Returns the addresses from which they acted."""
    name, is_about = traces.pseudonym(user_id), AuditEvent.user_id == user_id
    addresses = set(work.db.scalars(select(AuditEvent.address).where(is_act).distinct())) - {""}
    work.run(update(AuditEvent).where(is_act), actor=name, address="")
    # An admin's address is the admin's. A refused attempt has no actor, and may well be theirs.
    is_anothers = (AuditEvent.actor != "") & ~AuditEvent.actor.startswith("(")
    work.run(
        update(AuditEvent)
        .where(is_about)
        .values(
            username=name,
            device_name=None,
            address=case((is_anothers, AuditEvent.address), else_=""),
        )
    )
    worded = select(AuditEvent.id, AuditEvent.action, AuditEvent.detail)
    for event_id, action, detail in work.run(
        worded.where(is_about, AuditEvent.action.in_(_FREE_TEXT))
    ).all():
        work.run(_SET_DETAIL, event_id=event_id, detail=_without_names(action, detail))
    return addresses


def _in_what_names_nobody(work: Work, addresses: Set[str]) -> None:
    """Such as a mistyped username, a phone that waits for its code, or mail that they caused."""
    is_anonymous = AuditEvent.user_id.is_(None) & (AuditEvent.actor == "")
    for some in (list(addresses)[start : start + 5000] for start in range(0, len(addresses), 5000)):
        work.run(update(AuditEvent).where(is_anonymous, AuditEvent.address.in_(some)), address="")
        for table in (QueuedMail, RegistrationCode):
            work.run(update(table).where(table.address.in_(some)), address="")


def _in_free_text(work: Work, user_id: int, names: Set[str]) -> None:
    """What sources said of someone whom they skipped, and messages that wait for a next page."""
    either = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    mention = re.compile(rf"(?<![\w.@+-])(?:{either})(?![\w@+-]|\.\w)", re.IGNORECASE)

    skipped = select(AuditEvent.id, AuditEvent.detail).filter_by(action=Action.user_skipped)
    for event_id, detail in work.run(skipped).all():
        source, _, said = detail.partition(": ")
        if mention.search(said):
            detail = f"{source}: {traces.pseudonym(user_id)}"
            work.run(_SET_DETAIL, event_id=event_id, detail=detail, once_key=None)

    reports = select(Source.id, Source.report).where(Source.report.is_not(None))
    for source_id, report in work.run(reports).all():
        kept = [pair for pair in report["skipped"] if not mention.search(" ".join(pair))]
        if kept != report["skipped"]:
            statement = update(Source).where(Source.id == source_id)
            work.run(statement, report={**report, "skipped": kept})

    waiting = select(WebSession.id, WebSession.messages).where(WebSession.messages.is_not(None))
    for session_id, messages in work.run(waiting).all():
        if any(mention.search(words) for _, words in messages):
            work.run(update(WebSession).where(WebSession.id == session_id), messages=None)


def erase(work: Work, authority: Authority, user: User | Deleted) -> None:
    """Deletes them first, if that is still to do."""
    waits.take_time()
    organisation.lock_as(work, authority)
    emails = traces.former(work, user.id, "email")
    if isinstance(user, User):
        emails.add(user.email)
        users.remove(work, authority, user)
    # As the trail now has them, for someone who has just been moved or erased.
    found = traces.deleted(work, authority, [user.id])
    if not found:
        raise Gone
    names = traces.usernames(work, user.id)
    audit.record(work, Action.user_erased, found[0]._replace(username=traces.pseudonym(user.id)))
    addresses = _in_their_events(work, user.id, traces.acts(work, user.id, names))
    _in_what_names_nobody(work, addresses)
    _in_free_text(work, user.id, (names | emails) - {""})
