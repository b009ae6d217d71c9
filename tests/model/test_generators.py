import numpy as np
import pytest

import osmt

RANDOM = ["uniform", "regular", "skewed", "geometric"]


@pytest.mark.parametrize("family", RANDOM)
def test_every_control_is_obeyed(family):
    ranges = {"p": (0.25, 0.5), "w": (3, 7)}
    instance = osmt.generate(
        family,
        items=20,
        types=30,
        density=0.2,
        rounds=45,
        rate_spread=1,
        patience=3,
        item_timeout=4,
        **ranges,
    )
    a = instance.arrays
    assert instance.size_in_words == "20 items, 30 buyer types, 120 edges, 45 rounds"
    for name, (low, high) in ranges.items():
        assert low <= getattr(a, name).min() < getattr(a, name).max() <= high
    assert (set(a.patience), set(a.item_timeout)) == ({3}, {4})
    assert 3 < a.rate.max() / a.rate.min() <= 10
    assert instance.notices == ()


@pytest.mark.parametrize("family", RANDOM)
def test_the_seed_fixes_the_instance(family):
    first, again, other = (osmt.generate(family, seed=seed) for seed in (1, 1, 2))
    assert first == again
    assert first.edges != other.edges


@pytest.mark.parametrize("family", RANDOM)
@pytest.mark.parametrize(("size", "density"), [(4, 0), (4, 1), (1, 1)])
def test_empty_and_full_graphs(family, size, density):
    assert len(osmt.generate(family, items=size, types=size, density=density).edges) == density * size**2


def test_regular_degrees_are_equal():
    a = osmt.generate("regular", items=20, types=30, density=0.2).arrays
    assert (set(np.bincount(a.type)), set(np.bincount(a.item))) == ({4}, {6})


def test_skewed_favours_the_first_items():
    degrees = np.bincount(osmt.generate("skewed", items=50, types=200, density=0.1).arrays.item)
    assert degrees[0] > 2 * degrees[9] > 4 * degrees[-10:].mean()


def test_the_hard_instance_has_an_lp_of_n():
    solution = osmt.solve(osmt.generate("complete", items=7))
    assert solution.value == pytest.approx(7)
    assert solution.f == pytest.approx(np.ones(49))


def test_the_description_says_how_to_make_the_instance_again():
    instance = osmt.generate("skewed", items=3, density=1 / 3, w=[1, 2.5], item_timeout=4, seed=2**60 + 1)
    assert instance.description == (
        "Generated from the family skewed, with items 3, types 5, density 0.3333333333333333, rounds unset, "
        "p 0.2 to 0.8, w 1 to 2.5, rate spread 0, patience 2, item timeout 4, seed 1152921504606846977."
    )
    assert osmt.generate("complete", items=3).description.endswith("complete, with items 3.")
