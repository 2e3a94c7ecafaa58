"""What a PIN is, which ones are easy to guess, and how one is stored."""

from itertools import pairwise
from typing import NamedTuple

from mobileauth.services.core.errors import Problems, Unavailable
from mobileauth.services.core.phrases import phrase
from mobileauth.services.core.work import Work

_KEYPAD_SHAPES = {"2580", "0852", "1470", "3690", "1379", "1397", "2468", "8642", "1357", "1004"}


class StoredPin(NamedTuple):
    """The devices table's columns of the same names."""

    pin_hash: str
    pin_key_id: str


def clean(pin: str) -> str:
    """Four ASCII digits, from four decimal digits of any script."""
    if len(pin) != 4 or not pin.isdecimal():
        raise ValueError(phrase("The PIN must be exactly four digits."))
    return "".join(str(int(digit)) for digit in pin)


def is_weak(pin: str) -> bool:
    steps = {(int(after) - int(before)) % 10 for before, after in pairwise(pin)}
    return (
        steps in ({1}, {9})
        or pin[:2] == pin[2:]
        or (pin[0] == pin[1] and pin[2] == pin[3])
        or pin[:2] in ("19", "20")
        or pin in _KEYPAD_SHAPES
    )


def check_new(problems: Problems, pin: str, confirmation: str, *, refuse_weak: bool) -> str:
    pin = problems.check("pin", clean, pin)
    if pin and refuse_weak and is_weak(pin):
        problems.add("pin", phrase("That PIN is too easy to guess. Avoid years, runs and repeats."))
    elif pin and problems.check("confirm", clean, confirmation) != pin:
        problems.add("confirm", phrase("The two PINs don't match."))
    return pin


def store(work: Work, pin: str) -> StoredPin:
    # There are only 10,000 PINs, so the hash is of a digest that the database alone can't make.
    key = work.keys.newest
    return StoredPin(work.hasher.hash(key.digest("pin", pin)), key.id)


def matches(work: Work, stored: StoredPin, pin: str) -> bool:
    key = work.keys.by_id.get(stored.pin_key_id)
    if key is None:
        raise Unavailable(
            f"A PIN is stored under key {stored.pin_key_id}, which this process lacks"
        )
    return work.hasher.matches(stored.pin_hash, key.digest("pin", pin))


def is_outdated(work: Work, stored: StoredPin) -> bool:
    return stored.pin_key_id != work.keys.newest.id or work.hasher.is_outdated(stored.pin_hash)
