"""Read-only arrays. Results are cached, so a change to one of them would spoil later results."""

from collections.abc import Callable
from functools import cached_property, wraps
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")


def frozen(value: T) -> T:
    """Make an array, or each array of a tuple, read-only, and return it."""
    for part in value if isinstance(value, tuple) else [value]:
        if isinstance(part, np.ndarray):
            part.flags.writeable = False
    return value


def frozen_property(method: Callable[[Any], T]) -> cached_property[T]:
    """A property whose arrays are computed once, and are read-only."""
    return cached_property(wraps(method)(lambda self: frozen(method(self))))


class StaysFrozen:
    """Copying and pickling make arrays writable. In a subclass they become read-only again."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({name: frozen(value) for name, value in state.items()})
