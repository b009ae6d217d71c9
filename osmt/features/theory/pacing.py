"""The weighted box's pacing as frames for the browser to step through, each with its sentence."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from osmt.blackbox.base import Star
from osmt.blackbox.boxes import WeightedBox
from osmt.blackbox.pacing import PacingStep, pacing_rule, pacing_steps
from osmt.support.wording import counted, in_full, listed, number

_SHOWN, _COUNTED = 30, 1_000
_OPENING = (
    "The edges line up at random, and a likely sale tends to wait. Given no sale so far, all lists of picks "
    "are within one pick of each other: a list is behind, with chance q, or else ahead. Each edge's g goes "
    "first to those behind."
)

Json = dict[str, Any]


def animation(star: Star, names: Sequence[str], seed: int = 0) -> Json:
    """Return a few lists edge by edge, and how often each edge is probed among many more buyers."""
    rng = np.random.default_rng(seed)
    lists = [_frames(star, names, rng) for _ in range(_SHOWN)]
    tally = _tally(star, rng)
    return {"names": list(names), "g": star.g.tolist(), "lists": lists, "counted": _COUNTED, "tally": tally}


def _pace(star: Star, rng: np.random.Generator) -> tuple[list[int], list[PacingStep]]:
    """Line the edges up and pace them, as the weighted box does."""
    line = WeightedBox().line_up(star, rng)
    g, p = star.g[line].tolist(), star.p[line].tolist()
    return line, list(pacing_steps(g, p, star.patience, coin=lambda chance: rng.random() < chance))


def _frames(star: Star, names: Sequence[str], rng: np.random.Generator) -> list[Json]:
    """Return one list's frames. Each has a glass for every edge, in the order of the line."""
    line, steps = _pace(star, rng)
    glasses: list[Json] = [{"edge": e, "q": 1, "behind": float(star.g[e])} for e in line]
    frames: list[Json] = [{"glasses": list(glasses), "text": _OPENING}]
    for step in steps:
        e = line[step.edge]
        if_behind, if_ahead, _ = pacing_rule(step.q, float(star.g[e]), float(star.p[e]))
        chances = {"q": step.q, "behind": if_behind, "ahead": if_ahead}
        glasses[step.edge] = {"edge": e, "wasAhead": step.was_ahead, "picked": step.picked, **chances}
        text = _describe_step(step, names[e], float(star.g[e]), if_behind, if_ahead)
        frames.append({"glasses": list(glasses), "current": step.edge, "text": text})
    picked = [names[line[step.edge]] for step in steps if step.picked]
    order = listed(picked, len(names), ", then ") or "nothing"
    frames[-1]["text"] += f" Done: it probes {order}, within the patience of {star.patience}."
    return frames


def _describe_step(step: PacingStep, name: str, g: float, if_behind: float, if_ahead: float) -> str:
    if g <= step.q:
        rule = f"fits in q = {number(step.q)}, so only lists behind pick it, with chance {number(if_behind)}"
    else:
        rule = (
            f"is more than q = {number(step.q)}, so all lists behind pick it, and those ahead with chance "
            f"{number(if_ahead)}"
        )
    place = "ahead" if step.was_ahead else "behind"
    outcome = "picks it" if step.picked else "passes"
    return f"{name}'s g = {in_full(g)} {rule}. This list is {place}, and {outcome}."


def _tally(star: Star, rng: np.random.Generator) -> Json:
    """Measure how often each edge is probed, among the buyers who have not bought before its turn."""
    waited, probed, longest = np.zeros(len(star.g)), np.zeros(len(star.g)), 0
    for _ in range(_COUNTED):
        line, steps = _pace(star, rng)
        picked = {line[step.edge] for step in steps if step.picked}
        longest = max(longest, len(picked))
        for e in line:
            waited[e] += 1
            if e in picked:
                probed[e] += 1
                if rng.random() < star.p[e]:
                    break
    shares = (probed / np.maximum(waited, 1)).tolist()
    return {
        "glasses": [{"edge": e, "q": 1, "behind": share, "share": share} for e, share in enumerate(shares)],
        "text": f"How often each edge was probed, for {_COUNTED:,} buyers, given no sale before its turn: "
        f"about its g, the dashed line. No list had more than {counted(longest, 'edge')}, and the patience "
        f"is {star.patience}.",
    }
