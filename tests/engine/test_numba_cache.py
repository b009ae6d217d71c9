"""Compiled code that cannot be read back, or stored, is compiled again."""

import os
import subprocess
import sys

PROGRAM = """
from numba.core.caching import IndexDataCacheFile
from osmt.engine import disk_cache
from osmt.engine import jit

def double(x):
    return 2 * x

def full_disk(*_):
    raise OSError(28, "No space left on device")

assert jit.kernel(double)(1) == 2
for pattern, damage in (("*.nbi", b""), ("*.nbi", b"junk"), ("*.nbc", b"")):
    [path] = disk_cache.CACHE_FOLDER.rglob(pattern)
    path.write_bytes(damage)
    assert jit.kernel(double)(2) == 4
    mended = jit.kernel(double)
    assert mended(3) == 6 and mended.compiled.dispatcher.stats.cache_hits

IndexDataCacheFile._open_for_write = full_disk
assert jit.kernel(double)(0.5) == 1

before = disk_cache._version()
disk_cache.numba.__version__ += ".1"
assert disk_cache._version() != before
"""


def test_a_damaged_or_unwritable_cache(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    environment = os.environ | {"OSMT_CACHE_DIR": str(tmp_path / "cache")}
    done = subprocess.run(
        [sys.executable, tmp_path / "program.py"], env=environment, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
