"""What to see in the inspector, in sentences computed from its numbers."""

import math

import numpy as np

from osmt.features.edges.duel import UNDECIDED, count_errors_needed
from osmt.features.edges.inspection import Inspection
from osmt.features.edges.profile import Profile
from osmt.support.wording import counted, number, shortened

_UNSEEN = 1e-3  # three decimals may not show a smaller difference
_TOO_CLOSE = "too close to call with these runs"
# In the order of `Factors`.
_REASONS = (
    "it keeps items safe more often",
    "it reaches such edges more often",
    "more of its probes are real",
)
_MECHANISMS = {
    "plain": "Nothing is held back, so an edge gets what its rivals and other buyers leave it.",
    "attn1": "Pretending cuts each edge down to the target α·g, so its item stays safe longer.",
    "attn2": "Discards steer each item to γ, so the rivals fade and get in the way less.",
    "attn3": "Discards fade the rivals, and pretending cuts the edges to a rising target R(γ)·g.",
}


def describe_duel(found: Inspection) -> str:
    """Say how many edges each policy wins, by how much, and why."""
    duel, is_exact = found.duel, not any(found.profiles[key].runs for key in found.pair)
    undecided = int(np.count_nonzero(duel.winner == UNDECIDED))
    if undecided == len(duel.edges):
        return "The two earn the same on every edge." if is_exact else f"Every edge is {_TOO_CLOSE}."
    sentences: list[str] = []
    for side in sorted((0, 1), key=lambda side: -np.count_nonzero(duel.winner == side)):
        label, wins = shortened(found.looks[found.pair[side]].label), duel.winner == side
        count = f"{wins.sum():,}" if sentences else f"{wins.sum():,} of {counted(len(wins), 'edge')}"
        if wins.any():
            total = number(abs(duel.gain[wins].sum()))
            sentences.append(f"{label} wins {count}, by {total} in all, {_explain_wins(found, side)}.")
        elif is_exact or not undecided:
            sentences.append(f"{label} wins none.")
    if undecided:
        verdict = "tied" if is_exact else _TOO_CLOSE
        sentences.append(f"The other {counted(undecided, 'is', 'are').removeprefix('1 ')} {verdict}.")
    return " ".join(sentences)


def _explain_wins(found: Inspection, side: int) -> str:
    """Name the factor that decides most of one side's wins, with its mean on those edges for both sides."""
    duel, wins = found.duel, found.duel.winner == side
    reason = int(np.bincount(duel.reason[wins]).argmax())
    edges = duel.edges[wins & (duel.reason == reason)]
    because = f"because {_REASONS[reason]}"
    if len(edges) < wins.sum():
        because = f"{len(edges):,} of them {because}"
    winner, loser = found.profiles[found.pair[side]], found.profiles[found.pair[1 - side]]
    ours, theirs = winner.factors[reason][edges].mean(), loser.factors[reason][edges].mean()
    if math.isnan(ours + theirs):
        return because
    decimals = next((places for places in range(2, 6) if abs(ours - theirs) >= 10**-places), 6)
    return f"{because} ({ours:.{decimals}f} against {theirs:.{decimals}f})"


def describe_star(found: Inspection, key: str) -> str:
    """Say what a policy does to a star, and whether that pays over the whole instance."""
    own, plain = found.profiles[key], found.profiles["plain"]
    if key not in _MECHANISMS or key == "plain":
        mechanism = _MECHANISMS.get(key) or shortened(own.about.summary, 160)
        return f"{mechanism} That earns {own.ratio:.3f} of the LP."
    figures = f"{own.ratio:.3f} of the LP, against {plain.ratio:.3f}"
    if _is_ahead(own, plain):
        return f"{_MECHANISMS[key]} Attenuating locally wins globally: {figures} without."
    if _is_ahead(plain, own):
        return f"{_MECHANISMS[key]} Here that caution has a cost: {figures} without it."
    return f"{_MECHANISMS[key]} Here that earns about as much as no attenuation: {figures}."


def _is_ahead(one: Profile, other: Profile) -> bool:
    """Say whether one policy earns more than another, beyond noise and by enough to show in print."""
    noise = count_errors_needed(3, one, other) * math.hypot(one.ratio_stderr, other.ratio_stderr)
    return one.ratio - other.ratio > noise + _UNSEEN
