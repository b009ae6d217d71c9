"""Numba's side of a kernel. Numba is slow to import, so jit.py loads this on first use."""

import threading
from concurrent.futures import Future, wait
from typing import Any

import numba
from llvmlite import ir
from numba import extending, types

from osmt.engine import disk_cache, streams
from osmt.engine.jit import Function
from osmt.support import progress

_LOADING = "Preparing: loading the simulator"
_COMPILING = "Preparing: compiling the simulator for larger work, which takes up to a minute"
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}

_helpers: list[Future[Any]] = []


def rely_on(helper: Future[Any]) -> None:
    """Note that another process is filling the disk cache. Until it is done, this one compiles nothing."""
    _helpers.append(helper)


def register(subroutine: Function, twin: Function, inline: bool) -> None:
    """Tell Numba to compile `twin` wherever a kernel calls `subroutine`."""
    options: Any = {"forceinline": inline, "no_cfunc_wrapper": True, **_OPTIONS}
    extending.overload(subroutine, jit_options=options, strict=False)(lambda *_, **__: twin)


class Compiled:
    """A kernel's machine code, which is loaded from the disk or compiled when it is first called."""

    def __init__(self, function: Function) -> None:
        self._name = f"{function.__module__}.{function.__name__}"
        self.dispatcher: Any = numba.njit(**_OPTIONS)(function)
        disk_cache.keep_on_disk(self.dispatcher, function)
        self._loading: Future[None] | None = None
        self._lock = threading.Lock()

    @property
    def is_ready(self) -> bool:
        """Whether the code is in memory or on the disk, so that a call need not wait for the compiler."""
        return bool(self.dispatcher.overloads) or disk_cache.is_marked(self._name)

    @property
    def is_coming(self) -> bool:
        """Whether another process is compiling the kernels now."""
        return not all(helper.done() for helper in _helpers)

    def __call__(self, *arguments: Any) -> Any:
        if not self.dispatcher.overloads:
            self._wait_for_code(arguments)
        return self.dispatcher(*arguments)

    def _wait_for_code(self, arguments: tuple[Any, ...]) -> None:
        """Load or compile the code for these arguments. Callers share that, and it outlives them."""
        while not self.is_ready and self.is_coming:
            progress.report(_COMPILING)
            wait(_helpers, timeout=0.1)
        label = _LOADING if self.is_ready else _COMPILING
        progress.report(label)
        with self._lock:
            if self._loading is None or self._loading.done():
                signature = tuple(map(self.dispatcher.typeof_pyval, arguments))
                self._loading = progress.in_background(lambda: self._compile(signature))
        progress.wait_for(self._loading, label)

    def _compile(self, signature: tuple[Any, ...]) -> None:
        self.dispatcher.compile(signature)
        disk_cache.mark(self._name)


@extending.intrinsic
def _folded_product(typing_context: Any, a: Any, b: Any) -> Any:
    """Emit `streams.folded_product` in LLVM, since Numba has no integer of 128 bits."""

    def build(context: Any, builder: Any, signature: Any, factors: Any) -> Any:
        wide, narrow = ir.IntType(128), ir.IntType(64)
        product = builder.mul(*(builder.zext(factor, wide) for factor in factors))
        return builder.trunc(builder.xor(product, builder.lshr(product, wide(64))), narrow)

    return types.uint64(types.uint64, types.uint64), build


register(streams.folded_product, lambda a, b: _folded_product(a, b), inline=True)  # type: ignore[call-arg]
