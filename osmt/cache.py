"""One cache for the whole process, keyed by content and bounded in bytes."""

import threading
from collections.abc import Callable, Hashable
from dataclasses import is_dataclass
from typing import Any, TypeVar

import numpy as np
from cachetools import LRUCache

from osmt.instance import Instance

T = TypeVar("T")

CAPACITY_BYTES = 256 * 2**20
# Every entry is charged at least this much, which bounds the number of entries too.
_ENTRY_BYTES = CAPACITY_BYTES // 600
_ROW_BYTES = 250


def _size(value: Any) -> int:
    if isinstance(value, np.ndarray):
        return value.nbytes
    if isinstance(value, str | bytes):
        return len(value)
    if isinstance(value, Instance):
        return _ROW_BYTES * (len(value.edges) + len(value.offline) + len(value.online))
    if isinstance(value, tuple | list):
        return sum(map(_size, value))
    return sum(map(_size, vars(value).values())) if is_dataclass(value) else 0


_entries: LRUCache[Hashable, Any] = LRUCache(CAPACITY_BYTES, lambda value: _ENTRY_BYTES + _size(value))
_lock = threading.Lock()


def find(key: Hashable) -> Any:
    with _lock:
        return _entries.get(key)


def remembered(key: Hashable, compute: Callable[[], T]) -> T:
    """The stored value for `key`, or else `compute()`. Callers share it, so none may change it."""
    value = find(key)
    if value is None:
        value = compute()
        with _lock:
            if _entries.getsizeof(value) <= CAPACITY_BYTES:
                _entries[key] = value
    return value


def clear() -> None:
    with _lock:
        _entries.clear()
