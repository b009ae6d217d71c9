"""GKPS rounding as frames for the browser to animate, each with its sentence."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from osmt.blackbox.rounding import Pairing, gkps, pairings
from osmt.support.wording import listed, number

_SHOWN, _COUNTED = 30, 1_000

Frame = dict[str, Any]


def animation(g: Sequence[float], names: Sequence[str], patience: int, seed: int = 0) -> dict[str, Any]:
    """Return a few roundings move by move, and how often each edge is picked in many more."""
    rng = np.random.default_rng(seed)
    roundings = [_frames(g, names, patience, rng) for _ in range(_SHOWN)]
    picks = [gkps(g, rng) for _ in range(_COUNTED)]
    tally = {
        "values": [sum(e in picked for picked in picks) / _COUNTED for e in range(len(g))],
        "text": f"How often each edge was picked in {_COUNTED:,} roundings: about its g, the dashed line. "
        f"No rounding picked more than {max(map(len, picks))}, and the patience is {patience}.",
    }
    return {"names": list(names), "g": list(g), "roundings": roundings, "counted": _COUNTED, "tally": tally}


def _frames(g: Sequence[float], names: Sequence[str], patience: int, rng: np.random.Generator) -> list[Frame]:
    """Return one rounding's frames. Each has every edge's value, and the pair that has just moved."""
    opening = (
        "Take two partly filled edges, and pour one into the other until one is full or empty. "
        "A coin decides which way, with odds that keep each edge's mean at its g."
    )
    frames: list[Frame] = [{"values": list(g), "pair": [], "text": opening}]
    for move in pairings(g, rng):
        text = _about_move(move, frames[-1]["values"], names)
        frames.append({"values": list(move.values), "pair": list(move.edges), "text": text})
    picked = [name for name, value in zip(names, frames[-1]["values"], strict=True) if value == 1]
    done = f"Done: it picks {listed(picked, most=8) or 'nothing'}, within the patience of {patience}."
    frames[-1]["text"] = f"{frames[-1]['text']} {done}" if len(frames) > 1 else f"Every g is 1. {done}"
    return frames


def _about_move(move: Pairing, before: Sequence[float], names: Sequence[str]) -> str:
    pair, chance = [names[e] for e in move.edges], number(move.chance)
    if len(pair) == 1:
        outcome = "picked" if move.first_gains else "dropped"
        return f"Only {pair[0]} is left, so a coin picks it with chance {chance}. It is {outcome}."
    total = sum(before[e] for e in move.edges)
    prize = "fills up" if total >= 1 - 1e-12 else "takes it all"
    return (
        f"Together, {pair[0]} and {pair[1]} hold {number(total)}. With chance {chance} {pair[0]} {prize}, "
        f"and otherwise {pair[1]} does. This time it is {pair[not move.first_gains]}."
    )
