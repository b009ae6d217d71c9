"""A sweep's table boiled down: each policy's mean ratio, and the paired difference between two."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from osmt.evaluation.catalogue import POLICIES
from osmt.evaluation.verdicts import Z_95
from osmt.evaluation.yardsticks import YARDSTICKS, require_yardstick
from osmt.features.lab.plans import from_text, in_words
from osmt.features.lab.sweeps import CEILING, NOTHING_TO_EARN, SHARES
from osmt.support.errors import InstanceError
from osmt.support.wording import counted

_ROUNDING = 1e-9


class Mean(NamedTuple):
    """A mean over the instances at one setting."""

    setting: tuple[Any, ...]
    value: float
    margin: float  # of a 95% interval
    each: np.ndarray  # the instances' own values, rising
    rows: np.ndarray  # where each of those is in the table
    guarantee: float | None = None
    unsure: bool = False  # whether any of the values rests on too few runs

    @property
    def typical_row(self) -> int:
        """The table's row of the median instance."""
        return int(self.rows[len(self.rows) // 2])

    @property
    def band(self) -> list[float]:
        """The ends of the range that holds the middle 80% of the instances."""
        return np.quantile(self.each, [0.1, 0.9]).tolist()

    @property
    def has_margin(self) -> bool:
        """Whether there was enough to judge the noise by."""
        return bool(np.isfinite(self.margin))

    @property
    def within_noise(self) -> bool:
        """Whether the mean cannot be told from 0."""
        return abs(self.value) <= self.margin + _ROUNDING


class Summary:
    """The means of a table from `sweep`, of a selection of its rows, or of its CSV read back.

    If the table is against a yardstick, its ratios here are the least shares of that.
    """

    def __init__(self, table: pd.DataFrame) -> None:
        needed = {"instance_seed", "policy", "lp_value", "stderr", "ratio", "guarantee", "note"}
        if not (isinstance(table, pd.DataFrame) and needed <= set(table.columns) and len(table)):
            raise InstanceError("This is not a table from osmt.sweep, or it has no rows.")
        self.table = table = table.reset_index(drop=True)
        before = table.columns[: list(table.columns).index("instance_seed")]
        self.varied = [name for name in before if not str(name).startswith("Unnamed")]
        self.policies = list(dict.fromkeys(table["policy"]))
        columns = [[*map(_value, table[name])] for name in self.varied]
        self.values = [_in_order(column) for column in columns]
        self._settings = list(zip(*columns, strict=True)) or [()] * len(table)
        self._column = {name: table[name].to_numpy() for name in table.columns}
        self.against = table["against"][0] if {"against", *SHARES} <= self._column.keys() else "lp"
        self.yardstick, self.has_bounds = YARDSTICKS[require_yardstick(self.against)], False
        self._whole = self._column["lp_value"]  # what a ratio is a share of
        if self.against != "lp":
            low, high = (self._column[name] for name in SHARES)
            self._column["ratio"], self.has_bounds = low, bool((low < high).any())
            self._whole = np.divide(self._column["mean"], low, out=self._whole.astype(float), where=low > 0)
        self._notes = [note if isinstance(note, str) else "" for note in table["note"]]
        self._seeds = table["instance_seed"].fillna(-1).tolist()
        self.instances = len(set(self._seeds))
        self.is_family = self._seeds[0] != -1
        drawn = np.flatnonzero(table["ratio"].notna() & (table["lp_value"] > 0))
        self.has_warnings = any(self._notes[row] for row in drawn)

    def ratios(self, policy: str) -> list[Mean]:
        """Return a policy's mean ratio at each setting where it has one."""
        means = []
        for setting, by_seed in self._measured(policy).items():
            rows = np.array([*by_seed.values()])
            promised = self._column["guarantee"][rows].mean()
            mean = self._mean(setting, self._column["ratio"][rows], rows, self._column["stderr"][rows[0]])
            guarantee = None if np.isnan(promised) else float(promised)
            means.append(mean._replace(guarantee=guarantee, unsure=any(self._notes[row] for row in rows)))
        return means

    def are_exact(self) -> pd.Series:
        """Return, for each row that has a ratio, whether that is exact."""
        measured = self.table[self.table["ratio"].notna()]
        return measured["method"] == "exact" if "method" in measured else measured["runs"] == 0

    def ceilings(self, policy: str) -> list[float]:
        """Return the sequence LP's mean share of the LP beside each of a policy's `ratios`.

        The list is empty unless the table has that column.
        """
        means = self.ratios(policy) if CEILING in self._column and self.against == "lp" else []
        return [float(self._column[CEILING][mean.rows].mean()) for mean in means]

    def most(self, mean: Mean) -> float:
        """Return what a mean ratio can be at most, where the yardstick has only bounds."""
        return float(self._column["share_high"][mean.rows].mean())

    def differences(self, policy: str, other: str) -> list[Mean]:
        """Return one policy's ratio less another's at each setting, on the instances where both ran."""
        means, others, ratio = [], self._measured(other), self._column["ratio"]
        for setting, by_seed in self._measured(policy).items():
            theirs = others.get(setting, {})
            if pairs := [(row, theirs[seed]) for seed, row in by_seed.items() if seed in theirs]:
                rows, their_rows = np.array(pairs).T
                mean = self._mean(setting, ratio[rows] - ratio[their_rows], rows, self._pair_error(*pairs[0]))
                # The runs may have missed the sales that matter, or one instance stands for a whole family.
                unsure = len(pairs) == 1 and (self.is_family or any(self._notes[row] for row in pairs[0]))
                means.append(mean._replace(margin=np.inf) if unsure else mean)
        return means

    def remarks(self) -> Iterator[str]:
        """Say why each policy was left out anywhere, and give the first warning, each with its setting."""
        noted: dict[str, list[int]] = {}
        for row, note in enumerate(self._notes):
            if note and np.isnan(self._column["ratio"][row]):
                noted.setdefault(f"Left out {label_of(self._column['policy'][row])}", []).append(row)
            elif note:
                noted.setdefault("Left out" if note == NOTHING_TO_EARN else "Unsure", []).append(row)
        for kind, rows in noted.items():
            cases = len({(self._settings[row], self._seeds[row]) for row in rows})
            setting = in_words(dict(zip(self.varied, self._settings[rows[0]], strict=True)))
            where = f", first at {setting}" if setting else ""
            yield f"{kind} in {counted(cases, 'case')}{where}. {self._notes[rows[0]]}"

    def _measured(self, policy: str) -> dict[tuple[Any, ...], dict[int, int]]:
        """Return, for each setting in order, the row of each instance that has a ratio to show."""
        shown = (self._column["policy"] == policy) & (self._column["lp_value"] > 0)
        found: dict[tuple[Any, ...], dict[int, int]] = {}
        for row in np.flatnonzero(shown & ~np.isnan(self._column["ratio"])).tolist():
            found.setdefault(self._settings[row], {})[self._seeds[row]] = row
        order = sorted(found, key=lambda setting: [*map(list.index, self.values, setting)])
        return {setting: found[setting] for setting in order}

    def _mean(self, setting: tuple[Any, ...], each: np.ndarray, rows: np.ndarray, stderr: float) -> Mean:
        """Average some instances' values, with a 95% interval.

        The spread over instances holds the runs' noise too. One instance has only its `stderr`.
        """
        count, rising = len(each), np.argsort(each, kind="stable")
        if count > 1:
            margin = stdtrit(count - 1, 0.975) * each.std(ddof=1) / count**0.5
        else:
            margin = Z_95 * stderr / self._whole[rows[0]]
        return Mean(setting, float(each.mean()), float(margin), each[rising], rows[rising])

    def _pair_error(self, row: int, other: int) -> float:
        """Return the standard error of the difference between two rows' means.

        The table pairs each policy with the first, whose own entry is 0. For two others, this is a bound.
        """
        through_first, apart = (
            self._column[name][[row, other]].sum() for name in ("paired_stderr", "stderr")
        )
        return float(np.fmin(through_first, apart))


def label_of(policy: str) -> str:
    """Return a policy's label, or its name if it is not in the catalogue."""
    return POLICIES[policy].label if policy in POLICIES else str(policy)


def is_proved(policy: str) -> bool:
    """Say whether a policy's dashed line is a guarantee, or else only the paper's ratio."""
    return policy not in POLICIES or POLICIES[policy].proved


def name_of_theory(policies: Iterable[str]) -> str:
    """Name the dashed lines of these policies, for a legend."""
    kinds = sorted({"guarantee" if is_proved(policy) else "the paper's ratio" for policy in policies})
    return ", or ".join(kinds)


def _value(cell: Any) -> Any:
    """Read a setting's value from a cell, however the table was saved."""
    if isinstance(cell, str):  # osmt writes a range as 0.2:0.8, and pandas as (0.2, 0.8)
        return from_text(cell.strip("()[]").replace(",", ":"))
    if isinstance(cell, tuple | list | np.ndarray):
        return tuple(cell)
    return None if pd.isna(cell) else cell


def _in_order(column: list[Any]) -> list[Any]:
    """Return a setting's distinct values, rising. A number n stands before any range n:m, and None last."""
    values = set(column)
    numbers = sorted(values - {None}, key=lambda value: value if isinstance(value, tuple) else (value,))
    return [*numbers, None] if None in values else numbers
