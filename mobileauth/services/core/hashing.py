"""Argon2id, for PINs and passwords."""

import base64
import hmac
import os
import secrets
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from argon2 import Parameters, PasswordHasher, extract_parameters

from mobileauth.services.core import argon2_builds as builds
from mobileauth.settings import Settings


def _give_way() -> None:
    """Let the short work of other requests go first. Only Linux has a priority for each thread."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.nice(5)


def _derive(secret: str | bytes, salt: bytes, how: Parameters) -> bytes:
    derive = builds.by_libsodium if builds.suits_libsodium(how) else builds.by_reference
    return derive(secret.encode() if isinstance(secret, str) else secret, salt, how)


def _encode(raw: bytes) -> str:
    return base64.b64encode(raw).decode().rstrip("=")


class Hasher:
    """Hashes on a few threads that do nothing else, so no more run at once than there are cores.

    What it stores is the usual PHC string, which any Argon2 library reads.
    """

    def __init__(self, settings: Settings) -> None:
        self._argon2 = PasswordHasher(
            time_cost=settings.argon2_time_cost,
            memory_cost=settings.argon2_memory_kib,
            parallelism=settings.argon2_parallelism,
        )
        self._threads = ThreadPoolExecutor(settings.hash_threads, "argon2", _give_way)

    def hash(self, secret: str | bytes) -> str:
        ours, salt = self._argon2, secrets.token_bytes(self._argon2.salt_len)
        costs = f"m={ours.memory_cost},t={ours.time_cost},p={ours.parallelism}"
        start = f"$argon2id$v=19${costs}${_encode(salt)}$"
        how = extract_parameters(start + _encode(bytes(ours.hash_len)))
        return start + _encode(self._threads.submit(_derive, secret, salt, how).result())

    def matches(self, stored: str, secret: str | bytes) -> bool:
        how = extract_parameters(stored)
        salt, wanted = (base64.b64decode(f"{part}==") for part in stored.split("$")[-2:])
        derived = self._threads.submit(_derive, secret, salt, how).result()
        return hmac.compare_digest(derived, wanted)

    def is_outdated(self, stored: str) -> bool:
        return self._argon2.check_needs_rehash(stored)
