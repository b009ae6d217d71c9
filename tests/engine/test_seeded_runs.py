"""Lecture links name a sample, a seed and a run. These are fingerprints of what release 1.0.0 showed."""

import hashlib
import json
from pathlib import Path

import osmt

RELEASED = json.loads((Path(__file__).parents[1] / "known_answers" / "seeded-runs.json").read_text())


def fingerprint(sample, policy, box):
    instance = osmt.sample(sample)
    runs = [
        [
            (e["round"], e["kind"], e["online"], e["offline"], e.get("order"), e.get("success"))
            for e in osmt.trace(instance, policy, seed, run, black_box=box).events
        ]
        for seed in (0, 7)
        for run in range(10)
    ]
    return hashlib.sha256(json.dumps(runs).encode()).hexdigest()[:16]


def test_seeded_runs_of_the_samples_are_as_released():
    assert {case: fingerprint(*case.split()) for case in RELEASED} == RELEASED
