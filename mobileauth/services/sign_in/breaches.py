"""Looking a password up in a local file of breached passwords' SHA-1 hashes.

A line is a hash in hex, and then anything, as in Have I Been Pwned's download. That one is tens of
gigabytes, so a large file must be in order, and is searched by halving.
"""

import hashlib
import logging
import re
from bisect import bisect_left
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

from mobileauth.services.core.errors import Invalid
from mobileauth.services.core.phrases import phrase
from mobileauth.settings import StartupError, describe

log = logging.getLogger(__name__)

ANY_ORDER_BYTES = 4 * 1024 * 1024

_HASH = re.compile(rb"(?:\xef\xbb\xbf)?([0-9A-F]{40})(?![0-9A-F])")


def _hash_after(file: BinaryIO, position: int) -> bytes:
    """That of the first line that starts at or after this position. The end is above them all."""
    file.seek(max(position - 1, 0))
    if position:
        file.readline(1000)
    line = file.readline(1000).upper()
    found = _HASH.match(line)
    return found[1] if found else b"" if line.strip() else b"~"


def check_file(path: Path) -> None:
    """A file in another form would find nothing, and so pass every password in silence."""
    name = f"{path}, named in {describe('breached_passwords_file')},"
    try:
        size = path.stat().st_size
        with path.open("rb") as file:
            sample = [_hash_after(file, size * part // 200) for part in range(200)]
    except OSError as error:
        raise StartupError(f"{name} can't be read: {error.strerror}.") from None
    if not all(sample) or sample[0] == b"~":
        raise StartupError(
            f"{name} must be ASCII text, with a SHA-1 hash at the start of each line."
        )
    if size > ANY_ORDER_BYTES and sample != sorted(sample):
        raise StartupError(f"{name} must be ordered by hash, since it is larger than 4 MiB.")


def _holds(path: Path, password: str) -> bool:
    wanted = hashlib.sha1(password.encode(), usedforsecurity=False).hexdigest().upper().encode()
    size = path.stat().st_size
    with path.open("rb") as file:
        if size <= ANY_ORDER_BYTES:
            return wanted in file.read().upper()
        position = bisect_left(range(size), wanted, key=lambda each: _hash_after(file, each))
        return _hash_after(file, position) == wanted


def refuse(path: Path, spellings: Iterable[str]) -> None:
    try:
        is_breached = any(_holds(path, each) for each in spellings)
    except OSError as error:
        log.error("The file of breached passwords can't be read: %s", error)
        raise Invalid(
            new=phrase("New passwords can't be checked just now. Try again later.")
        ) from None
    if is_breached:
        raise Invalid(new=phrase("That password is known from a data breach. Choose another."))
