"""Getting every kernel ready ahead of need, for a server. Run as a program, this fills the disk cache."""

import atexit
import os
import subprocess
import sys
from concurrent.futures import Future
from contextlib import suppress
from functools import cache

from osmt.engine import compiler, disk_cache, jit
from osmt.evaluation.expected_earnings import expected_earnings
from osmt.evaluation.job import prepare_job
from osmt.evaluation.simulate import simulate
from osmt.formats.samples import sample
from osmt.model.generators import generate
from osmt.support import cache as results
from osmt.support import progress
from osmt.support.paths import PACKAGE

_EVERYTHING = "everything"


@cache
def load_in_background() -> Future[None]:
    """Start getting every kernel ready, and return at once.

    Meanwhile small work runs uncompiled, and large work waits for the kernel that it needs. The compiler
    holds the GIL, so it gets a process of its own wherever there is a disk to share.
    """
    if os.environ.get("OSMT_COMPILE") == "never":
        return progress.done(None)
    helper = None
    if disk_cache.CACHE_FOLDER and not disk_cache.is_marked(_EVERYTHING):
        with suppress(OSError):
            quiet = subprocess.DEVNULL
            folders = {"PYTHONPATH": PACKAGE.parent, "OSMT_CACHE_DIR": disk_cache.CACHE_ROOT}
            environment = os.environ | {name: str(folder.absolute()) for name, folder in folders.items()}
            command = [sys.executable, "-P", "-m", __name__]
            process = subprocess.Popen(command, env=environment, stdin=quiet, stdout=quiet, stderr=quiet)
            atexit.register(process.terminate)
            helper = progress.in_background(process.wait)
            compiler.rely_on(helper)

    def load() -> None:
        if helper:
            helper.result()
        _use_every_kernel()

    return progress.in_background(load)


def _use_every_kernel() -> None:
    """Call each kernel once. The round loop comes first, since large work is likeliest to need it."""
    shop = sample("shop")
    with jit.compiling("always"), results.set_aside():
        simulate(shop, "attn3", runs=1, population=2)
        for policy in ("attn3", "optimal", "priced", "magician"):
            simulate(shop, policy, exact=True)
        simulate(sample("cafe"), "priced", exact=True)
        simulate(sample("two-sided"), "plain", exact=True, black_box="weighted")
        expected_earnings(prepare_job(shop, "attn3", "uniform", seed=0), runs=1, seed=0)
        simulate(generate("uniform", items=15, types=2), "priced", runs=1)


if __name__ == "__main__":
    _use_every_kernel()
    disk_cache.mark(_EVERYTHING)
