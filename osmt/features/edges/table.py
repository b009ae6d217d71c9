"""The inspector's numbers as CSV, with a row for each policy and edge."""

import math
from collections.abc import Iterator
from typing import Any

from osmt.evaluation.export import SETTINGS
from osmt.features.edges.duel import UNDECIDED, box_name
from osmt.features.edges.inspection import Inspection
from osmt.features.edges.profile import Factors
from osmt.formats import table_csv
from osmt.support.wording import counted

_EDGE = ("offline", "online", "p", "w", "f", "g")
_SERVED = ("probes", "probes_stderr", "share", "share_stderr", "reward", *Factors._fields)
_DUEL = ("difference", "difference_noise", "winner", "reason")
_WHOLE_RUN = ("final_ratio", "final_stderr", "final_guarantee", "proved")
_BY_ROUND = ("safe", "reached", "probed", "target", "gamma")


def edges_csv(found: Inspection, limit: bool) -> bytes:
    """Tabulate how each policy serves each edge, who wins it, and its chances in each round."""
    by_round = [f"{name}: {t}" for name in _BY_ROUND for t in found.profiles["plain"].rounds]
    header = ("policy", "values", *_EDGE, *_SERVED, *_DUEL, *_WHOLE_RUN, *by_round, *SETTINGS)
    keys = dict.fromkeys([*found.pair, *found.profiles])
    return table_csv(header, (row for key in keys for row in _list_rows(found, key, limit)))


def _list_rows(found: Inspection, key: str, limit: bool) -> Iterator[list[Any]]:
    profile, solution, duel = found.profiles[key], found.solution, found.duel
    values = f"mean of {counted(profile.runs, 'run')}" if profile.runs else "exact"
    served = (profile.probes, profile.probes_stderr, *profile.shares(), profile.rewards, *profile.factors)
    promised, gamma = profile.guarantee(limit), profile.gamma
    proved = None if promised is None else profile.about.proved
    box = box_name(profile) if profile.about.uses_box else "none"
    settings = (solution.instance.name, box, profile.seed, profile.runs, solution.value, profile.population)
    for e, gain, noise, winner, reason in zip(*(column.tolist() for column in duel), strict=True):
        verdict: tuple[str | None, ...] = (None, None)
        if winner != UNDECIDED:
            verdict = (found.looks[found.pair[winner]].label, Factors._fields[reason])
        by_round = profile.by_round(e) | {"target": profile.target * solution.g[e], "gamma": gamma}
        row = [
            *(profile.about.name, values, *solution.instance.edges[e]),
            *(float(column[e]) for column in (solution.f, solution.g, *served)),
            *(gain, noise, *verdict),
            *(profile.ratio, profile.ratio_stderr, promised, proved),
            *(value for name in _BY_ROUND for value in by_round[name].tolist()),
            *settings,
        ]
        yield [None if isinstance(cell, float) and math.isnan(cell) else cell for cell in row]
