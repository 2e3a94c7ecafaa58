"""What a new password must be like."""

import threading
import unicodedata
from collections.abc import Iterable
from typing import Literal

from mobileauth.services.core.errors import Invalid
from mobileauth.services.core.phrases import phrase

MIN_LENGTH = 8
MAX_LENGTH = 1024

# Every one of zxcvbn's 30,000 common passwords falls below this, as do their usual variations.
_MIN_GUESSES = 100_000

# zxcvbn keeps its caller's words in a global.
_zxcvbn_lock = threading.Lock()


def normalise(password: str, form: Literal["NFC", "NFD"] = "NFC") -> str:
    """Keyboards send ü as one character or as two, and nobody can see which."""
    # This takes quadratic time, and a longer one can't be anyone's.
    return unicodedata.normalize(form, password) if len(password) <= MAX_LENGTH else password


def forms(password: str) -> list[str]:
    """Those in which it may be stored: release 0.1.0 hashed whatever the keyboard sent."""
    return list(dict.fromkeys((normalise(password), password, normalise(password, "NFD"))))


def _is_common(password: str, personal: Iterable[str]) -> bool:
    # Imported here because its word lists are large, and few requests need them.
    from zxcvbn import zxcvbn

    # Its time grows steeply with length and with the variety of symbols, to several seconds.
    # No common password is this long, or this varied.
    start = password[:32]
    if len(set(start) & set("@({[<!|$+%")) > 5:
        return False
    with _zxcvbn_lock:
        verdict = zxcvbn(start, ["mobileauth", "dossier", *personal])
    return bool(verdict["guesses"] < _MIN_GUESSES)


def check(password: str, confirmation: str, personal: Iterable[str]) -> None:
    """`personal` is what anyone could know of the user, such as their names."""
    password, confirmation = normalise(password), normalise(confirmation)
    if len(password) < MIN_LENGTH:
        raise Invalid(
            new=phrase("The password needs at least {least} characters.", least=MIN_LENGTH)
        )
    if len(password) > MAX_LENGTH:
        raise Invalid(
            new=phrase("The password can have at most {most} characters.", most=MAX_LENGTH)
        )
    if _is_common(password, personal):
        raise Invalid(
            new=phrase("That password is too common or too easy to guess. Try a few words.")
        )
    if confirmation != password:
        raise Invalid(confirm=phrase("The two passwords don't match."))
