"""Every switch that affects the whole process. Only the server throws them; the library never does."""

import gc
import sys
from pathlib import Path

from threadpoolctl import threadpool_limits

# Each reply waits for Python's lock several times, which adds up while other threads compute.
_SWITCH_SECONDS = 0.001


def begin_loading() -> None:
    """Garbage collection slows the imports of a start, and finds nothing in them."""
    gc.disable()


def finish_loading() -> None:
    """What was loaded need never be scanned again."""
    gc.freeze()
    gc.enable()
    threadpool_limits(1, "blas")  # its idle threads spin, on the cores that other visitors need


def become_server(script: Path) -> None:
    sys.setswitchinterval(_SWITCH_SECONDS)
    sys.argv = [str(script)]  # Streamlit reads its options from .streamlit/config.toml beside this
