import io

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from osmt.formats import read
from osmt.support.errors import InstanceError


def matrix(text):
    return read(f"%%MatrixMarket matrix {text}".encode(), "m.mtx")


@pytest.mark.parametrize("layout", [np.array, scipy.sparse.coo_array])
@pytest.mark.parametrize(
    "values",
    [[[0, 1.5, 0], [2, 0, 0.001]], [[1, 0, 20], [0, 0, 3], [20, 3, 4]]],
    ids=["general", "symmetric"],
)
def test_reads_what_scipy_writes(layout, values):
    stream = io.BytesIO()
    scipy.io.mmwrite(stream, layout(np.array(values)))
    instance = read(stream.getvalue(), "m.mtx")
    found = np.zeros((len(instance.online), len(instance.offline)))
    found[instance.arrays.type, instance.arrays.item] = instance.arrays.w
    assert found.tolist() == values
    assert (len(instance.edges), instance.rounds) == (np.count_nonzero(values), len(values))


def test_a_pattern_has_weights_of_1():
    assert matrix("coordinate pattern general\r% note\r2 3 1\r\r2 1").edges == (("item 1", "type 2", 1, 1),)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("coordinate complex general\n1 1 0", "must be real or integer"),
        ("coordinate real skew-symmetric\n1 1 0", "general or symmetric"),
        ("coordinate real symmetric\n1 2 0", "must be square"),
        ("coordinate real general\n2 2", "Line 2: an entry must be"),
        ("coordinate real general\n99999999999 2 1\n1 1 1", "rows .* the limit is 5,000"),
        ("coordinate real general\n2 2 2\n1 1 1", "promises 2 entries, but the file has 1"),
        ("coordinate real general\n2 2 1\n0 1 1", "Line 3: Row index out of bounds"),
        ("coordinate real general\n2 2 1\n1 1", "Line 3: an entry must be"),
        ("coordinate real general\n2 2 2\n1 1 1\n1 1 2", "Row 1, column 1: .* is repeated"),
        ("array real general\n2 1\n0\n\n-1", "Row 2, column 1: .* cannot be negative"),
        ("array real general\n2 1\n0 1", "Line 3: .* must be one number"),
        ("array real general\n2 1\n1", "promises 2 entries"),
    ],
)
def test_faults(text, message):
    with pytest.raises(InstanceError, match=message):
        matrix(text)
