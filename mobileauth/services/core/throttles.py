"""Slowing down repeated attempts. The counts are in the database, so all processes share them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from sqlalchemy import bindparam, delete, insert, select

from mobileauth import clock
from mobileauth.models import Strike
from mobileauth.services.core import text
from mobileauth.services.core.errors import Throttled
from mobileauth.services.core.phrases import phrase
from mobileauth.services.core.work import Work

_LIVE = (
    select(Strike.expires_at)
    .where(Strike.subject == bindparam("subject"), Strike.expires_at > bindparam("now"))
    .order_by(Strike.expires_at)
)
_CLEAR = delete(Strike).where(Strike.subject == bindparam("subject"))

# From the times of the strikes that are remembered, oldest first, to when the next try may be.
Rule = Callable[[Sequence[datetime]], datetime | None]


@dataclass(frozen=True)
class Throttle:
    """To be exact, hold a lock on the subject from `check` to `strike`."""

    name: str
    field: str
    what: str
    memory: timedelta
    rule: Rule

    def _digest(self, work: Work, subject: object) -> bytes:
        # Keyed, because what is typed as a username is sometimes a password.
        return work.keys.newest.digest(f"strike {self.name}", str(subject))

    def strikes(self, work: Work, subject: object) -> list[datetime]:
        live = work.run(_LIVE, subject=self._digest(work, subject), now=clock.now())
        return [expires_at - self.memory for expires_at in live.scalars()]

    def wait(self, work: Work, subject: object) -> int:
        """Seconds until the next attempt is allowed."""
        allowed_at = self.rule(self.strikes(work, subject))
        return clock.seconds_until(allowed_at) if allowed_at else 0

    def check(self, work: Work, subject: object) -> None:
        if seconds := self.wait(work, subject):
            time = text.duration(seconds)
            message = phrase("Too many {what}. Try again in {time}.", what=self.what, time=time)
            raise Throttled(seconds, self.field, message)

    def strike(self, work: Work, subject: object) -> None:
        expires_at = clock.now() + self.memory
        work.run(insert(Strike), subject=self._digest(work, subject), expires_at=expires_at)

    def clear(self, work: Work, subject: object) -> None:
        work.run(_CLEAR, subject=self._digest(work, subject))


def at_most(times: int, within: timedelta, field: str, what: str) -> Throttle:
    def rule(strikes: Sequence[datetime]) -> datetime | None:
        return strikes[-times] + within if len(strikes) >= times else None

    return Throttle(field, field, what, within, rule)


def _doubling(strikes: Sequence[datetime]) -> datetime | None:
    """2 seconds after the fifth strike, then 4, 8 and so on, but never over 5 minutes."""
    if len(strikes) < 5:
        return None
    return strikes[-1] + timedelta(seconds=min(2 ** (len(strikes) - 4), 300))


PASSWORDS = Throttle("login", "password", phrase("wrong passwords"), timedelta(days=1), _doubling)
# Counted apart, so that a stranger's guesses can't keep a signed-in owner from their own account.
CONFIRMATIONS = replace(PASSWORDS, name="confirmation")
# All of a user's known browsers together. Past this, they count as any other.
KNOWN_BROWSERS = at_most(20, timedelta(days=1), "known browser", phrase("wrong passwords"))
CODES = at_most(5, timedelta(minutes=10), "code", phrase("wrong codes"))
SECOND_FACTORS = replace(CODES, name="otp")
SECOND_FACTORS_DAILY = replace(
    at_most(20, timedelta(days=1), "code", phrase("wrong codes")), name="otp day"
)
WARNINGS = at_most(1, timedelta(days=1), "warning", "mails about wrong codes")
RESETS = at_most(3, timedelta(hours=1), "username", "requests")
