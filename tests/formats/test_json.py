import json

import pytest

from osmt.formats import read, write
from osmt.support.errors import InstanceError

EDGE = {"offline": "a", "online": "x", "p": 0.5, "w": 2}
DOCUMENT = {
    "format": "osmt-instance",
    "version": 1,
    "rounds": 3,
    "offline": [{"id": "a"}],
    "online": [{"id": "x", "rate": 3}],
    "edges": [EDGE],
}


def changed(**changes):
    return json.dumps(DOCUMENT | changes).encode()


def test_one_entry_a_line():
    assert f"    {json.dumps(EDGE)}" in write(read(changed(), "a.json"), ".json").decode().splitlines()


def test_rounds_can_be_overridden():
    assert read(changed(), "a.json", rounds=9).rounds == 9


def test_quoted_numbers_and_stray_spaces():
    assert read(changed(edges=[EDGE | {"offline": "a ", "p": "0.5"}]), "a.json") == read(changed(), "a.json")


def test_a_misspelt_key_is_pointed_out():
    instance = read(changed(edges=[{"offline": "a", "online": "x", "prob": 0.5, "w": 1}]), "a.json")
    assert "'prob'" in instance.notices[0]
    assert "every p is 1" in instance.notices[1]


def test_punctuation_in_strings_does_not_count_as_structure():
    name = '\\"' + "[" * 100 + "\\"
    assert read(changed(name=name, description=name), "a.json").description == name


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (changed(version=3), "version 3 of the format"),
        (changed(format="other"), "The format is 'other'"),
        (changed(edges=None), 'needs a list named "edges"'),
        (changed(edges=[[1]]), '"edges" entry 1 must be an object'),
        (
            changed(edges=[EDGE | {"offline": "b"}]),
            '"edges" entry 1, "offline": there is no item named \'b\'',
        ),
        (changed(edges=[EDGE | {"p": None}]), '"edges" entry 1, "p": the chance'),
        (changed(edges=[EDGE, {"offline": "a", "online": "y"}]), '"edges" entry 2, "p": this key is missing'),
        (b'{"p": 1, "p": 2}', "'p' is repeated"),
        (b'{"edges": [1,\n]}', "Line ., column .*comma"),
        (changed()[:-1], "ends too early"),
        (b"[1]", "not an instance"),
        (b"9" * 5000, "too long"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_faults(data, message):
    with pytest.raises(InstanceError, match=message):
        read(data, "a.json")
