"""A path names one file, whatever Python has imported under that file's name."""

import random
import sys

import pytest

import osmt

# Each round sells one item for its price, so a mean shows which file ran.
SHELF = osmt.Instance("ab", ["v"], [("a", "v", 1, 1), ("b", "v", 1, 2)], 1)
POLICY = """
{}
def sell(arrival):
    arrival.probe(next(edge for edge in arrival.star if edge.w == PRICE))
"""


@pytest.fixture(autouse=True)
def forget_the_files(tmp_path):
    yield
    for name, module in list(sys.modules.items()):
        if str(vars(module).get("__file__")).startswith(str(tmp_path)):
            del sys.modules[name]


def written(file, text):
    file.parent.mkdir(exist_ok=True)
    file.write_text(text)
    return f"{file}:sell"


def earned(choice):
    return osmt.simulate(SHELF, choice, exact=True).mean


def test_two_files_of_one_name_stay_apart(tmp_path):
    old = written(tmp_path / "old" / "seller.py", POLICY.format("PRICE = 1"))
    new = written(tmp_path / "new" / "seller.py", POLICY.format("PRICE = 2"))
    assert [earned(choice) for choice in (old, new, old, new)] == [1, 2, 1, 2]


def test_each_file_imports_the_one_beside_it(tmp_path):
    choices = []
    for price in (1, 2):
        written(tmp_path / f"at{price}" / "tariff.py", f"PRICE = {price}")
        text = POLICY.format("from tariff import PRICE")
        choices.append(written(tmp_path / f"at{price}" / f"seller{price}.py", text))
    assert [earned(choice) for choice in choices] == [1, 2]


def test_a_file_may_have_a_librarys_name(tmp_path):
    assert earned(written(tmp_path / "random.py", POLICY.format("PRICE = 2"))) == 2
    assert sys.modules["random"] is random


def test_a_missing_file_is_not_answered_by_its_namesake(tmp_path):
    assert earned(written(tmp_path / "old" / "seller.py", POLICY.format("PRICE = 1"))) == 1
    with pytest.raises(osmt.InstanceError, match=r"has no seller\.py"):
        earned(f"{tmp_path / 'new' / 'seller.py'}:sell")
