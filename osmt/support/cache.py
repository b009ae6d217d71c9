"""One cache for the whole process, keyed by content and bounded in bytes."""

import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import is_dataclass
from typing import Any, TypeVar

from cachetools import LRUCache

T = TypeVar("T")

CAPACITY_BYTES = 256 * 2**20
# Every entry is charged at least this much, which bounds the number of entries too.
_ENTRY_BYTES = CAPACITY_BYTES // 600


def _size(value: Any) -> int:
    """Estimate the bytes that a value holds."""
    if isinstance(value, str | bytes):
        return len(value)
    if hasattr(value, "nbytes"):  # an array, or anything else that knows its own size
        return value.nbytes
    if isinstance(value, tuple | list):
        return sum(map(_size, value))
    return sum(map(_size, vars(value).values())) if is_dataclass(value) else 0


_entries: LRUCache[Hashable, Any] = LRUCache(CAPACITY_BYTES, lambda value: _ENTRY_BYTES + _size(value))
_lock = threading.Lock()
_aside: ContextVar[dict[Hashable, Any] | None] = ContextVar("aside", default=None)


def find(key: Hashable) -> Any:
    """Return the stored value for `key`, or None."""
    with _lock:
        return (_aside.get() or {}).get(key, _entries.get(key))


def remembered(key: Hashable, compute: Callable[[], T]) -> T:
    """Return the stored value for `key`, or store `compute()`. Callers share it, so none may change it."""
    value = find(key)
    if value is None:
        value = compute()
        with _lock:
            if (aside := _aside.get()) is not None:
                aside[key] = value
            elif _entries.getsizeof(value) <= CAPACITY_BYTES:
                _entries[key] = value
    return value


@contextmanager
def set_aside() -> Iterator[None]:
    """Forget on leaving what is computed inside, so that many small results push nothing out."""
    token = _aside.set({})
    try:
        yield
    finally:
        _aside.reset(token)


def clear() -> None:
    """Forget every stored value."""
    with _lock:
        _entries.clear()
