"""Random numbers that are the same on every Python, numpy and platform."""

import math
from hashlib import shake_128

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]


class Stream:
    """Draw number k is SHAKE-128 of the key and k, read as whole numbers. No float is ever involved.

    Stored recipes depend on every draw that a family makes, in order: never change one, add a family instead.

    >>> Stream("example").between(1, 6, 5).tolist()
    [1, 6, 4, 5, 3]
    """

    def __init__(self, key: str) -> None:
        self._key, self._draws = key, 0

    def between(self, low: int, high: int, *shape: int) -> Integers:
        """Whole numbers from `low` to `high`, both included."""
        self._draws += 1
        noise = shake_128(f"{self._key} {self._draws}".encode()).digest(8 * math.prod(shape))
        words = (np.frombuffer(noise, "<u8") >> np.uint64(1)).astype(np.int64)
        return np.asarray(low + words % (high - low + 1)).reshape(shape)

    def bell(self, *shape: int) -> Integers:
        """Nearly normal numbers with mean 0 and standard deviation 100: each a sum of four uniform ones."""
        return self.between(-86, 86, *shape, 4).sum(axis=-1)  # type: ignore[no-any-return]

    def ranks(self, rows: int, columns: int) -> Integers:
        """A random order of 0 .. columns - 1 in each row."""
        return self.between(0, 2**60, rows, columns).argsort(axis=1, kind="stable").astype(np.int64)
