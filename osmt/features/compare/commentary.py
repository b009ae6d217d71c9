"""What to see in a comparison, in a sentence or two computed from the results."""

from collections.abc import Sequence

import numpy as np

from osmt.evaluation import verdicts
from osmt.evaluation.differences import difference
from osmt.evaluation.export import safety_bound
from osmt.evaluation.result import Result
from osmt.model import theory
from osmt.support.wording import counted, listed, number, shortened

_UNRELIABLE = "So the chart is unreliable."
_VERDICTS = {  # of one policy and of several, with a place for "for n → ∞"
    "on it": ("lands on its guarantee{}", "land on their guarantees{}"),
    "on it, within error": ("is within error of its guarantee{}", "are within error of their guarantees{}"),
    "too close to call": ("is too near its guarantee{} to call", "are too near their guarantees{} to call"),
    "above it": (
        "beats its guarantee{}, which covers the worst instance",
        "beat their worst-case guarantees{}",
    ),
    "below it": ("falls short of its guarantee{}", "fall short of their guarantees{}"),
}
_LOSSES = (
    "items that were already sold",
    "items that were discarded or out of probes",
    "rounds that ended before the edge was reached",
    "pretend probes",
)


def rewards(results: Sequence[Result], limit: bool = False) -> str:
    trusted, sentences = _trusted(results)
    if not trusted:
        return " ".join([*sentences, _UNRELIABLE])
    best, *others = sorted(trusted, key=lambda result: -result.ratio)
    level = [result for result in others if _indistinguishable(best, result)]
    verb = "earn the most, about" if level else "earns the most:" if others else "earns"
    lead = f"{_labels([best, *level])} {verb} {best.ratio:.1%} of the LP."
    sentences.append(f"Of the rest, {lead}" if sentences and others else lead)
    horizon = " for n → ∞" * limit
    for found, (singular, plural) in _VERDICTS.items():
        if group := [result for result in trusted if verdicts.verdict(result, limit) == found]:
            sentences.append(f"{_labels(group)} {(singular if len(group) == 1 else plural).format(horizon)}.")
    return " ".join(sentences)


def safe_shares(results: Sequence[Result], limit: bool = False) -> str:
    sentences = ["An item is safe while it can still be probed."]
    if steering := [result for result in results if result.about.safe_target]:
        gap = max(_distance_from_target(result, limit) for result in steering)
        n = "n → ∞" if limit else "this n"
        miss = "exactly" if gap < 1e-9 else f"to within {number(gap, 2)}"
        sentences.append(
            f"The discards of {_labels(steering)} aim at the target, but items also run out of probes, so "
            f"the share misses it by up to {number(gap, 2)}."
            if results[0].solution.instance.two_sided and any(result.shortfalls for result in steering)
            else f"Discards hold {_labels(steering)} to the target for {n}, {miss}."
        )
    bounded = [result for result in results if safety_bound(result, len(result.safe)) is not None]
    if bounded:
        horizon = " as n → ∞" * limit
        sentences.append(f"The paper proves that {_labels(bounded)} stays above the dotted bound{horizon}.")
    if free := [result for result in results if result not in steering and result not in bounded]:
        sentences.append(f"There is no target for {_labels(free)}.")
    return " ".join(sentences)


def _distance_from_target(result: Result, limit: bool) -> float:
    assert result.about.safe_target
    n = len(result.safe)
    rounds = None if limit else n
    target = np.interp(theory.times(n), theory.times(rounds), result.about.safe_target(result.box, rounds))
    return float(np.abs(result.safe - target[:-1]).max())


def edge_levels(results: Sequence[Result]) -> str:
    shares = {result: verdicts.edge_shares(result)[1].mean for result in results}
    fewest, exact = min(map(len, shares.values())), all(result.exact for result in results)
    tail = 0.05 if fewest >= 40 and not exact else 0  # the extremes would be mostly noise
    spans = {result: np.quantile(own, [tail, 1 - tail]) for result, own in shares.items()}
    narrowest, *others = sorted(results, key=lambda result: np.ptp(spans[result]))

    def span(result: Result) -> str:
        low, high = (f"{end:.3f}" for end in spans[result])
        return f"{_labels([result])} gives {low if low == high else f'from {low} to {high}'}"

    widest = f", while {span(others[-1])}" if others else ""
    noise = "" if exact else " Sampling noise widens a simulated range."
    if level := [result for result in results if not verdicts.edge_below_ratio(result)]:
        noise += f" For {_labels(level)}, no edge is measurably below the ratio."
    unseen = int(np.count_nonzero(narrowest.solution.f) - fewest)
    rare = f" Left out: {counted(unseen, 'edge')} too rare to measure by simulation." if unseen else ""
    which = "nine edges in ten" if tail else "each edge"
    return f"Of the probes that the LP plans for {which}, {span(narrowest)}{widest}.{noise}{rare}"


def breakdown(results: Sequence[Result]) -> str:
    trusted, sentences = _trusted(results)
    if not trusted:
        return " ".join([*sentences, _UNRELIABLE])
    for result in trusted:
        losses = np.array(result.breakdown)[1:] / result.lp_value
        largest = f"loses most to {_LOSSES[losses.argmax()]} ({losses.max():.1%})"
        sentences.append(f"{_labels([result])} {largest if losses.any() else 'loses nothing'}.")
    return " ".join(sentences)


def spread(results: Sequence[Result]) -> str:
    low, high = np.quantile(results[-1].rewards, [0.05, 0.95], method="inverted_cdf")
    if np.ptp(results[-1].rewards) == 0:
        return f"Every run of {_labels(results[-1:])} earns the same: {number(low)}."
    return (
        "A guarantee is about the mean, and single runs vary: at least nine in ten runs of "
        f"{_labels(results[-1:])} earn from {number(low)} to {number(high)}. The LP, too, bounds only the "
        "mean."
    )


def correlated_safety(result: Result) -> str | None:
    """Why a framework can miss its guarantee, where this result shows that it happens."""
    instance, pair = result.solution.instance, verdicts.strongest_covariance(result)
    # With item timeouts there is no such proof, and a target is missed for want of probes.
    if instance.two_sided or not (pair and result.shortfalls and result.about.safe_target):
        return None
    first, second = (shortened(instance.offline[u].id) for u in pair[:2])
    return (
        "The proof takes items' being safe to be negatively correlated. Here that fails: under "
        f"{_labels([result])}, {first} and {second} have a covariance of {pair[2]:+.3f} in the last round. "
        "While two items that compete for a buyer are both safe, each is probed less; once one goes, the "
        "other sells faster. So they tend to be safe together, and a safe item meets more competition than "
        "the proof allows for. ATTN1 does not rely on that step."
    )


def _trusted(results: Sequence[Result]) -> tuple[list[Result], list[str]]:
    """The results that can be judged, and a sentence on any others."""
    impossible = [result for result in results if verdicts.is_impossible(result)]
    doubted = [result for result in results if verdicts.is_doubtful(result) and result not in impossible]
    sentences = [f"No policy can earn more than the LP, as {_labels(impossible)} did."] if impossible else []
    sentences += [f"These runs are too few to judge {_labels(doubted)}."] if doubted else []
    return [result for result in results if not verdicts.is_doubtful(result)], sentences


def _labels(results: Sequence[Result]) -> str:
    return listed([result.about.label for result in results])


def _indistinguishable(one: Result, other: Result) -> bool:
    change, _, verdict = difference(one, other)
    return verdict != "real" or abs(change) <= 5e-4 or f"{one.ratio:.1%}" == f"{other.ratio:.1%}"
