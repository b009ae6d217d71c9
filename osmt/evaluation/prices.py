"""The prices that `priced` charges: what a sale takes from the later rounds."""

from typing import TYPE_CHECKING

import numpy as np

from osmt.evaluation.job import prepare_job
from osmt.model.instance import Instance, require_instance
from osmt.planning.prepared import Prepared
from osmt.support.errors import InstanceError

if TYPE_CHECKING:
    import pandas as pd

_MOST_ROWS = 10_000_000


def prices(instance: Instance, seed: int = 0) -> "pd.DataFrame":
    """List the prices that the policy "priced" charges. A sale is a gain only if it pays more.

    Parameters
    ----------
    instance : Instance
    seed : int
        The seed of the runs on which a large instance's prices are measured.

    Returns
    -------
    pandas.DataFrame
        The `price` for each item (`offline`), `round`, number of `copies` left and `probes_left`. The last is
        empty where the item cannot run out of probes.

    Examples
    --------
    >>> import osmt
    >>> instance = osmt.Instance(["cake"], ["guest"], [("cake", "guest", 0.5, 4)], rounds=2)
    >>> osmt.prices(instance)["price"].round(6).tolist()
    [2.0, 0.0]
    """
    import pandas as pd  # slow to import

    a, n = require_instance(instance).arrays, instance.rounds
    levels = np.where(a.item_timeout < n, a.item_timeout, 1).astype(np.int64)
    sizes = n * a.copies * levels
    if sizes.sum() > _MOST_ROWS:
        raise InstanceError(f"The prices would fill {sizes.sum():,} rows; the limit is {_MOST_ROWS:,}.")
    prepared, parts = _prepare_priced(instance, seed), []
    for u, (copies, most) in enumerate(zip(a.copies.tolist(), levels.tolist(), strict=True)):
        rounds, counts, probes = np.indices((n, copies, most)).reshape(3, -1) + 1
        wears = a.item_timeout[u] < n
        price = _look_up_prices(prepared, u, rounds, counts, probes if wears else np.array(n + 1))
        parts.append((rounds, counts, probes if wears else np.zeros_like(probes), price))
    rounds, counts, probes, price = map(np.concatenate, zip(*parts, strict=True))
    return pd.DataFrame(
        {
            "offline": np.repeat(np.array([item.id for item in instance.offline], dtype=object), sizes),
            "round": rounds,
            "copies": counts,
            "probes_left": pd.arrays.IntegerArray(probes, probes == 0),
            "price": price,
        }
    )


def prices_of(
    instance: Instance, u: int, rounds: np.ndarray, copies: np.ndarray, seed: int = 0
) -> np.ndarray:
    """Return, as [round, copies left], the prices of item u with all its probes. Rounds count from 1."""
    prepared = _prepare_priced(instance, seed)
    return _look_up_prices(prepared, u, rounds[:, None], copies, prepared.market.stars.item_timeout[u])


def _prepare_priced(instance: Instance, seed: int) -> Prepared:
    prepared = prepare_job(instance, "priced", "uniform", seed).prepared
    assert prepared is not None
    return prepared


def _look_up_prices(
    prepared: Prepared, u: int, rounds: np.ndarray, copies: np.ndarray, probes: np.ndarray
) -> np.ndarray:
    """Return what a sale of item u takes from later rounds, with so many copies and probes left."""
    table, knot = prepared.tables.price, prepared.tables.knot[rounds - 1]
    most = table.shape[2] - 1
    row = int(prepared.market.stars.first_copy[u]) + copies - 1
    after_sale = np.where(copies > 1, table[knot, row - 1, np.minimum(probes - 1, most)], 0.0)
    return table[knot, row, np.minimum(probes, most)] - after_sale
