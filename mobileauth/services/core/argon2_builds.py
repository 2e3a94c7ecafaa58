"""The two implementations of Argon2 that we have, which give the same bytes.

libsodium picks its vector code when it starts, and so is quicker than the stock build of the
reference code. That is quicker still once `mobileauth hash build` has compiled it here.
"""

import mmap
import platform
import re
import threading
from contextlib import suppress
from functools import cache
from importlib.metadata import distribution
from typing import Any

from argon2 import Parameters, Type
from argon2.exceptions import HashingError
from argon2.low_level import core, error_to_str, ffi

PACKAGE = "argon2-cffi-bindings"
_HUGE_PAGE_BYTES = 2 * 1024 * 1024
_thread = threading.local()


@cache
def is_built_here() -> bool:
    # PyPI takes no wheel with the plain tag that a build on Linux gets.
    return bool(re.search(r"Tag: .*-linux_", distribution(PACKAGE).read_text("WHEEL") or ""))


def suits_libsodium(how: Parameters) -> bool:
    """It has only some of the parameters, and its advantage is measured only on this processor."""
    is_known = (how.type, how.version, how.parallelism, how.salt_len) == (Type.ID, 19, 1, 16)
    return is_known and platform.machine() in ("x86_64", "AMD64") and not is_built_here()


def by_libsodium(secret: bytes, salt: bytes, how: Parameters) -> bytes:
    # Imported here, for a process that never hashes.
    from nacl.pwhash import argon2id

    return argon2id.kdf(how.hash_len, secret, salt, how.time_cost, how.memory_cost * 1024)


def _lend(pointer: Any, size: int) -> int:
    """This thread's own block, which Argon2 wipes after each use.

    Argon2 reads all over it, which is quicker in huge pages, and a block that is kept can't be
    split by the allocator and then be needed twice.
    """
    pointer[0] = ffi.NULL
    if len(getattr(_thread, "block", ())) < size:
        # The kernel aligns a block that is a whole number of huge pages.
        memory = mmap.mmap(-1, size + -size % _HUGE_PAGE_BYTES, access=mmap.ACCESS_COPY)
        with suppress(OSError, AttributeError):
            memory.madvise(mmap.MADV_HUGEPAGE)
        _thread.block = ffi.from_buffer("uint8_t[]", memory)
    pointer[0] = _thread.block
    return 0


try:
    _MEMORY = {
        "allocate_cbk": ffi.callback("int(uint8_t **, size_t)", _lend),
        "free_cbk": ffi.callback("void(uint8_t *, size_t)", lambda *_: None),
    }
except MemoryError:
    # A system that forbids executable memory allows no callbacks. Argon2 then uses malloc.
    _MEMORY = {}


def by_reference(secret: bytes, salt: bytes, how: Parameters) -> bytes:
    # Named, so that they live until the call is over.
    out, given, salted = (ffi.new("uint8_t[]", each) for each in (how.hash_len, secret, salt))
    fields = {
        **{"out": out, "outlen": how.hash_len, "pwd": given, "pwdlen": len(secret)},
        **{"salt": salted, "saltlen": len(salt), "version": how.version},
        **{"t_cost": how.time_cost, "m_cost": how.memory_cost},
        **{"lanes": how.parallelism, "threads": how.parallelism, **_MEMORY},
    }
    if error := core(ffi.new("argon2_context *", fields), how.type.value):
        raise HashingError(error_to_str(error))
    return bytes(ffi.buffer(out))
