"""The Python API raises InstanceError, and nothing else, for bad input."""

import pytest

import osmt
from tests.support import known

GOOD = known("greedy-trap")
CASES = [
    (lambda: osmt.solve("shop"), "not an osmt.Instance"),
    (lambda: osmt.simulate(None, "attn1", population=5), "not an osmt.Instance"),
    (lambda: osmt.trace({}, "optimal"), "not an osmt.Instance"),
    (lambda: osmt.simulate(GOOD, "attn4"), "no policy named 'attn4'"),
    (lambda: osmt.simulate(GOOD, ["attn1"]), "is not a policy"),
    (lambda: osmt.simulate(GOOD, "attn1", runs=0), "number of runs"),
    (lambda: osmt.simulate(GOOD, "attn1", runs=2.5), "number of runs"),
    (lambda: osmt.simulate(GOOD, "attn1", seed=-1), "seed"),
    (lambda: osmt.simulate(GOOD, "attn1", seed=None), "seed"),
    (lambda: osmt.simulate(GOOD, "attn1", workers=0), "workers"),
    (lambda: osmt.simulate(GOOD, "attn2", population=0), "population"),
    (lambda: osmt.simulate(GOOD, "attn1", black_box="sorted"), "no black box named"),
    (lambda: osmt.simulate(GOOD, "attn1", black_box="math:nothing"), "Cannot load"),
    (lambda: osmt.simulate(GOOD, "attn1", black_box=3), "not an osmt.BlackBox"),
    (lambda: osmt.simulate(GOOD, "attn1", black_box=osmt.BlackBox), "cannot be created"),
    (lambda: osmt.trace(GOOD, "attn1", run=-1), "run number"),
    (lambda: osmt.bounds(0), "number of rounds"),
    (lambda: osmt.check_black_box("uniform", stars=0), "number of stars"),
    (lambda: osmt.gkps([1.5], None), "from 0 to 1"),
    (lambda: osmt.generate("ring"), "no family named"),
    (lambda: osmt.generate("uniform", size=3), "no option named 'size'"),
    (lambda: osmt.generate("uniform", items=0), "number of items"),
    (lambda: osmt.generate("uniform", density="half"), "density"),
    (lambda: osmt.generate("uniform", density=float("nan")), "density"),
    (lambda: osmt.generate("uniform", p=0.5), "range of p"),
    (lambda: osmt.generate("uniform", w=(5, 1)), "range of w"),
    (lambda: osmt.generate("uniform", patience=0), "patience"),
    (lambda: osmt.generate("uniform", items=5_000, types=5_000), "12,500,000 edges"),
    (lambda: osmt.generate("complete", items=448), "from 1 to 447"),
    (lambda: osmt.Instance(None, "x", [], 1), "Each Item"),
    (lambda: osmt.Instance([], "x", [], 1), "at least one item"),
    (lambda: osmt.Instance("aa", "x", [], 1), "already named 'a'"),
    (lambda: osmt.Instance([("a", float("inf"))], "x", [], 1), "item timeout must be"),
    (lambda: osmt.Instance("a", [("x", 0)], [], 1), "Every rate is 0"),
    (lambda: osmt.Instance("a", "x", [("b", "x")], 1), "no item named 'b'"),
    (lambda: osmt.Instance("a", "x", [("a", "x", float("nan"))], 1), "from 0 to 1"),
    (lambda: osmt.Instance("a", "x", [("a", "x", 1, -1)], 1), "cannot be negative"),
    (lambda: osmt.Instance("a", "x", [], 1.5), "rounds must be"),
]


@pytest.mark.parametrize(("call", "message"), CASES, ids=[message for _, message in CASES])
def test_gets_a_message(call, message):
    with pytest.raises(osmt.InstanceError, match=message):
        call()
