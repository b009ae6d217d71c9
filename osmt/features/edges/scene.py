"""The inspector as JSON-ready data, which web/scene.js draws."""

import math
from typing import Any

import numpy as np

from osmt.evaluation import edge_curves
from osmt.evaluation.result import Z_95
from osmt.features.edges import commentary
from osmt.features.edges.inspection import Inspection, inspect, make_plan
from osmt.figures.graph import graph_data
from osmt.model.instance import Instance
from osmt.model.lp import solve
from osmt.shell.kinds import OneOf
from osmt.shell.settings import KEYS, Settings
from osmt.support.wording import shortened

Json = dict[str, Any]
MOST_ROWS = 2_000
MOST_STAR_NUMBERS = 150_000  # under a megabyte


def scene(instance: Instance, settings: Settings) -> Json:
    """Return all that the inspector shows of an instance, open at the settings' edge, star and round."""
    solution = solve(instance)
    return describe(inspect(solution, make_plan(solution, settings)), settings)


def describe(found: Inspection, settings: Settings) -> Json:
    """Write an inspection for the browser. The lists of edges are all in the order of `rows`."""
    instance, duel, chosen = found.solution.instance, found.duel, found.choose_edge(settings.edge)
    a, places = instance.arrays, _choose_rows(found, chosen)
    edges, rounds = duel.edges[places], found.profiles["plain"].rounds
    columns = {
        "number": edges + 1,
        "g": found.solution.g[edges],
        "p": a.p[edges],
        "w": a.w[edges],
        "gain": duel.gain[places],
        "noise": duel.noise[places],
        "winner": duel.winner[places],
    }
    values = zip(*(column.tolist() for column in columns.values()), strict=True)
    wanted_round = settings.round or (instance.rounds + 1) // 2
    return {
        "n": instance.rounds,
        "rounds": rounds.tolist(),
        "hasCopies": bool(instance.copies),
        "rows": [dict(zip(columns, row, strict=True)) for row in values],
        "allRows": len(duel.edges),
        "wins": [int(np.count_nonzero(duel.winner == side)) for side in (0, 1)],
        "graph": graph_data(found.solution, edges),
        "pair": found.pair,
        "policies": {key: _describe_policy(found, key, edges, settings.limit) for key in found.profiles},
        "stars": _describe_stars(found, edges, chosen),
        "sentence": commentary.describe_duel(found),
        "noProof": edge_curves.obstacle(found.solution, int(found.solution.g.argmax())),
        "opening": {
            "edge": chosen + 1,
            "star": found.choose_star(settings.star),
            "round": int(rounds[np.abs(rounds - wanted_round).argmin()]),
        },
    }


def proof_of(policy: str) -> str | None:
    """Name the proof that an edge of this policy can be laid over, if it has one."""
    proofs = KEYS["proof"].kind
    assert isinstance(proofs, OneOf)
    return policy if policy in proofs.options else None


def _choose_rows(found: Inspection, chosen: int) -> np.ndarray:
    """Return the places in the duel of the edges to list: the chosen star's, then where most is at stake."""
    types = found.solution.instance.arrays.type
    stakes = np.where(types[found.duel.edges] == types[chosen], np.inf, np.abs(found.duel.gain))
    return np.sort(np.argsort(-stakes, kind="stable")[: max(MOST_ROWS, np.isinf(stakes).sum())])


def _describe_policy(found: Inspection, key: str, edges: np.ndarray, limit: bool) -> Json:
    profile, look = found.profiles[key], found.looks[key]
    shares, errors = profile.shares()
    return {
        "label": shortened(look.label),
        "colour": look.colour,
        "sentence": commentary.describe_star(found, key),
        "runs": profile.runs,
        "ratio": profile.ratio,
        "ratioMargin": Z_95 * profile.ratio_stderr,
        "guarantee": profile.guarantee(limit),
        "proved": profile.about.proved,
        "hasProof": proof_of(profile.about.name) is not None,
        "target": _as_list(profile.target),
        "gamma": _as_list(profile.gamma),
        "share": _as_list(shares[edges]),
        "margin": _as_list(Z_95 * errors[edges]),
        "reward": profile.rewards[edges].tolist(),
        **{name: _as_list(values[edges]) for name, values in profile.factors._asdict().items()},
    }


def _describe_stars(found: Inspection, edges: np.ndarray, chosen: int) -> dict[int, list[Json]]:
    """Return, by buyer type, each edge's row and its chances in each round, for as many stars as fit."""
    types = found.solution.instance.arrays.type
    whole_width = np.bincount(types[found.duel.edges])
    room = MOST_STAR_NUMBERS // (3 * len(found.profiles) * len(found.profiles["plain"].rounds))

    def spoke(row: int) -> Json:
        chances = {
            key: {name: _as_list(values) for name, values in profile.by_round(edges[row]).items()}
            for key, profile in found.profiles.items()
        }
        return {"row": row, "chances": chances}

    stars: dict[int, list[Json]] = {}
    for v in dict.fromkeys(types[[chosen, *edges]].tolist()):
        rows = np.flatnonzero(types[edges] == v)
        if len(rows) == whole_width[v] and (len(rows) <= room or not stars):
            stars[v] = [spoke(row) for row in rows[edges[rows].argsort()].tolist()]
            room -= len(rows)
    return stars


def _as_list(values: np.ndarray) -> list[float | None]:
    """Write chances to five digits, and NaN as None."""
    return [None if math.isnan(value) else float(f"{value:.5g}") for value in values.tolist()]
