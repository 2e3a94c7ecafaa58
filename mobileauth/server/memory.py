"""Giving memory back to the system."""

import ctypes
import gc
import sys
from contextlib import suppress


def release() -> None:
    """After the start, and after bulk work such as an import.

    A request is part of a cycle of references. And glibc keeps what a thread has freed for that
    thread, while the next import is likely to run on another.
    """
    gc.collect()
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).malloc_trim(0)
