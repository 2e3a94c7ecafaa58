"""Words for ordinary users, which can still be put into their language.

A Phrase is its English text, so a log, a command or a table gets English without asking. Only what
shows it to a user translates it. Joining or slicing one gives a plain string.
"""

from collections.abc import Mapping


class Phrase(str):
    """`key` is its msgid in the catalogues."""

    key: str
    values: Mapping[str, object]

    def __str__(self) -> str:
        # So that it is still one after str(error).
        return self


def fill(pattern: str, values: Mapping[str, object]) -> str:
    return pattern.format_map({k: f"{v:,}" if type(v) is int else v for k, v in values.items()})


def phrase(pattern: str, /, **values: object) -> Phrase:
    """Write the pattern out in the call, where the catalogues' test can find it."""
    result = Phrase(fill(pattern, values) if values else pattern)
    result.key, result.values = pattern, values
    return result


def plural(one: str, many: str, count: int, /, **values: object) -> Phrase:
    """Both patterns can use {count}."""
    result = phrase(one if count == 1 else many, count=count, **values)
    result.key = one
    return result
