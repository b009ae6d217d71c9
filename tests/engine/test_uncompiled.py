"""The engine as plain Python gives the very numbers of its compiled code."""

import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given

import osmt
from osmt.engine import jit
from osmt.support import cache
from tests.support import COMPILED, applicable, examples, instances, mixed_stars, stocked


def both_ways(work):
    answers = []
    for when in ("never", "always"):
        cache.clear()
        with jit.compiling(when):
            answers.append(work())
    return answers


def numbers(instance, policy, **how):
    result = osmt.simulate(instance, policy, 8, seed=3, population=40, **how)
    found = result.measurement
    return np.concatenate([found.rewards, *found.earned, *found.safe, *found.probes, found.losses]).tolist()


@examples(15)
@given(instances(most_items=3, most_rounds=5) | stocked(most_items=2))
def test_every_policy_sampled_and_exactly(instance):
    policies = [name for name in applicable(instance) if name in COMPILED]
    plain, compiled = both_ways(
        lambda: [numbers(instance, policy, exact=exact) for policy in policies for exact in (False, True)]
    )
    assert plain == compiled


@pytest.mark.parametrize("box", ["uniform", "weighted"])
def test_wide_stars(box):
    plain, compiled = both_ways(
        lambda: [numbers(mixed_stars(), p, black_box=box) for p in ("attn1", "attn3")]
    )
    assert plain == compiled


@pytest.mark.parametrize(
    "instance",
    [osmt.sample("shop"), osmt.sample("two-sided"), osmt.generate("uniform", items=4, types=3, rounds=70)],
)
@pytest.mark.parametrize("policy", ["attn2", "attn3"])
def test_a_seed_gives_the_same_calibration_and_run(instance, policy):
    def traced():
        run = osmt.trace(instance, policy, seed=7, run=2)
        return run.events, run.job.prepared.calibration.beta.tolist()

    plain, compiled = both_ways(traced)
    assert plain == compiled


PROGRAM = """
import osmt
from osmt.engine import disk_cache
from osmt.engine import jit
from osmt.support import progress

def compiled():
    return [path.stem for path in disk_cache.CACHE_FOLDER.glob("*.ready")]

osmt.trace(osmt.sample("shop"), "attn3")
for policy in ("attn1", "attn2", "attn3", "optimal"):
    osmt.simulate(osmt.sample("shop"), policy, exact=True)
assert compiled() == []

def double(x):
    return 2 * x

notes = []
with progress.watched_by(lambda label, _: notes.append(label)):
    assert jit.kernel(double).for_work(1)(2) == 4 and not notes and not compiled()
    assert jit.kernel(double).for_work(jit.SMALL_WORK + 1)(2) == 4
assert "compiling" in notes[0] and compiled() == ["__main__.double"]
assert jit.kernel(double).runs_compiled(1)
"""


def test_with_an_empty_cache_only_large_work_waits_and_says_so(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    environment = os.environ | {"OSMT_CACHE_DIR": str(tmp_path / "cache"), "OSMT_COMPILE": ""}
    done = subprocess.run(
        [sys.executable, tmp_path / "program.py"], env=environment, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
