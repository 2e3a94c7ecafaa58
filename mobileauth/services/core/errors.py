"""Refusals that a person can act on.

A service raises Invalid before it changes anything but counters and the audit trail, so its caller
shows the message and still commits.
"""

from collections.abc import Callable
from typing import Any


class Invalid(Exception):
    """Messages by the name of their field. One named `form` is about no field in particular."""

    def __init__(self, **messages: str) -> None:
        # One alone is kept as it is, since it may be a Phrase.
        each = list(messages.values())
        super().__init__(each[0] if len(each) == 1 else " ".join(each))
        self.messages = messages


class Throttled(Invalid):
    def __init__(self, retry_after_seconds: int, field: str, message: str) -> None:
        super().__init__(**{field: message})
        self.retry_after_seconds = retry_after_seconds


class Gone(Exception):
    """What was to be changed was removed, or put out of reach, by another request."""


class BadProof(Exception):
    """Its message tells an app's author what is wrong with their DPoP proof."""


class Unavailable(Exception):
    """This process can't decide. Another may be able to."""


class Problems:
    """Gathers one message a field, so that a person sees them all at once."""

    def __init__(self) -> None:
        self.messages: dict[str, str] = {}

    def add(self, field: str, message: str) -> None:
        self.messages.setdefault(field, message)

    def check(self, field: str, clean: Callable[..., str], *arguments: Any) -> str:
        """What `clean` returns, or "" once its ValueError has been noted."""
        try:
            return clean(*arguments)
        except ValueError as error:
            self.add(field, str(error))
            return ""

    @property
    def summary(self) -> str:
        return " ".join(self.messages.values())

    def raise_any(self) -> None:
        if self.messages:
            raise Invalid(**self.messages)
