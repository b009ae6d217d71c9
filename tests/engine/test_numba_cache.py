"""The disk cache of compiled code: damage, touched files and stale versions."""

import os
import shutil
import subprocess
import sys

from osmt.support.paths import PACKAGE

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


USE_A_KERNEL = """
import numpy as np
from osmt.engine import alias, disk_cache, jit

with jit.compiling("always"):
    alias.alias_table(np.ones((1, 1)))
print(disk_cache.CACHE_FOLDER, bool(alias._build_rows.compiled.dispatcher.stats.cache_hits), sep="\\n")
"""


def test_touching_keeps_the_code_and_editing_removes_it_once_nobody_uses_it(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "osmt", ignore=shutil.ignore_patterns("__pycache__", "features"))
    source, other_installation = tmp_path / "osmt/engine/alias.py", tmp_path / "cache/other/version"
    other_installation.mkdir(parents=True)

    def use():
        environment = os.environ | {"OSMT_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": str(tmp_path)}
        command = [sys.executable, "-c", USE_A_KERNEL]
        said = subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)
        folder, was_loaded = said.splitlines()
        return tmp_path / folder, was_loaded == "True"

    first, _ = use()
    os.utime(source, (10**9, 10**9))
    assert use() == (first, True)

    running = first / f"{os.getpid()}.user"
    running.touch()
    source.write_bytes(source.read_bytes() + b"# edited")
    second, was_loaded = use()
    assert second != first and not was_loaded and first.exists()

    running.rename(first / f"{2**30}.user")  # as a process that was killed leaves it
    assert use() == (second, True)
    assert not first.exists() and other_installation.exists()
