"""A long list in little memory."""

import pickle
import zlib
from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

T = TypeVar("T")
BATCH_SIZE = 1000


class Packed(Sequence[T]):
    """It can only grow. All but its last items are kept compressed, a batch at a time."""

    def __init__(self) -> None:
        self._full: list[bytes] = []
        self._last: list[T] = []

    def append(self, item: T) -> None:
        self._last.append(item)
        if len(self._last) == BATCH_SIZE:
            self._full.append(zlib.compress(pickle.dumps(self._last), 1))
            self._last = []

    def _batch(self, number: int) -> list[T]:
        if number == len(self._full):
            return self._last
        # These bytes never left this object.
        return list(pickle.loads(zlib.decompress(self._full[number])))  # noqa: S301

    def batches(self) -> Iterator[list[T]]:
        return filter(None, map(self._batch, range(len(self._full) + 1)))

    def __len__(self) -> int:
        return len(self._full) * BATCH_SIZE + len(self._last)

    def __iter__(self) -> Iterator[T]:
        return (item for batch in self.batches() for item in batch)

    def __getitem__(self, index: Any) -> Any:
        wanted = range(len(self))[index]
        if isinstance(wanted, int):
            return self._batch(wanted // BATCH_SIZE)[wanted % BATCH_SIZE]
        batches = {number: self._batch(number) for number in {n // BATCH_SIZE for n in wanted}}
        return [batches[n // BATCH_SIZE][n % BATCH_SIZE] for n in wanted]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Packed | list) and list(self) == list(other)
