"""What to see in a comparison, in a sentence or two computed from the results."""

import math
from collections.abc import Sequence

import numpy as np

from osmt.evaluation import verdicts
from osmt.evaluation.chances import drawn_rounds, safe_behind
from osmt.evaluation.differences import difference
from osmt.evaluation.export import safety_bound
from osmt.evaluation.result import Result
from osmt.model import theory
from osmt.support.wording import counted, listed, number, shortened

_UNRELIABLE = "So the chart is unreliable."
_OFF_TARGET = 0.01  # a safe share that is further from its target is not held to it
_STRAY = 0.05  # an item that is further from the mean is named
_SHARE_ERRORS = 5  # standard errors, since the furthest of many items is looked at
_LOSSES = (
    "items that were already sold",
    "items that were discarded or out of probes",
    "rounds that ended before the edge was reached",
    "pretend probes",
)


def rewards(results: Sequence[Result], limit: bool = False) -> str:
    """Say who earns the most, who promises the most, and who falls below their theory."""
    trusted, sentences = _trusted(results)
    if not trusted:
        return " ".join([*sentences, _UNRELIABLE])
    leaders = [result for result in trusted if not any(_beats(other, result) for other in trusted)]
    ratio = f"{min(leaders, key=lambda result: result.stderr).ratio:.1%} of the LP"
    if len(leaders) > 1:
        lead = f"{_labels(leaders)} earn the most here, about {ratio}."
    elif len(trusted) > 1:
        lead = f"{_labels(leaders)} earns the most here, {ratio}."
    else:
        lead = f"{_labels(leaders)} earns {ratio}."
    sentences.append(f"Of the rest, {lead}" if sentences and len(trusted) > 1 else lead)

    below = [result for result in trusted if verdicts.standing(result, limit).kind == "below"]
    if below:
        sentences.append(
            f"{_labels(below)} {'falls' if len(below) == 1 else 'fall'} below the dashed theory."
        )
    promised = {result: verdicts.guarantee(result, limit) or 0.0 for result in trusted}
    safest = max(promised, key=promised.__getitem__)
    is_tied = sum(math.isclose(share, promised[safest]) for share in promised.values()) > 1
    if safest.guarantee is not None and not is_tied and safest not in leaders + below:
        sentences.append(
            f"{_labels([safest])} promises the most in the worst case, by {safest.about.theory_name}."
        )
    return " ".join(sentences)


def safe_shares(results: Sequence[Result], limit: bool = False) -> str:
    """Say whether each policy's discards hold the items to their target."""
    sentences = []
    gaps = {result: _distance_from_target(result, limit) for result in results if result.about.safe_target}
    target = "the target γ for n → ∞" if limit else "the target γ"
    if held := [result for result, gap in gaps.items() if gap <= _OFF_TARGET]:
        gap = max(gaps[result] for result in held)
        miss = "exactly" if gap < 1e-9 else f"to within {number(gap, 2)}"
        sentences.append(f"Discards hold {_labels(held)} to {target}, {miss}.")
        strays = [words for words in map(_stray_item, held) if words]
        sentences += strays[:1]
    if missed := [result for result in gaps if result not in held]:
        miss = number(max(gaps[result] for result in missed), 2)
        sentences.append(
            f"Under {_labels(missed)}, the share is up to {miss} from {target}{_why_off(missed)}."
        )
    bounded = [result for result in results if safety_bound(result, len(result.safe)) is not None]
    if bounded:
        bound = "the dotted bound as n → ∞" if limit else "the dotted bound"
        sentences.append(f"The paper proves that {_labels(bounded)} stays above {bound}.")
    if free := [result for result in results if result not in gaps and result not in bounded]:
        sentences.append(f"There is no target for {_labels(free)}.")
    return " ".join(sentences)


def _stray_item(result: Result) -> str | None:
    """Name the item that is furthest from the mean safe share, if that is more than noise explains."""
    instance = result.solution.instance
    gaps = np.abs(safe_behind(result) - result.safe[drawn_rounds(instance) - 1, None]).max(axis=0)
    noise = 0 if result.exact else _SHARE_ERRORS * 0.5 / math.sqrt(result.runs)
    if gaps.max() <= _STRAY + noise:
        return None
    item = shortened(instance.offline[gaps.argmax()].id)
    label, gap = result.about.label, number(gaps.max(), 2)
    return f"That is the mean over the items: under {label}, {item} is up to {gap} from it."


def _why_off(missed: Sequence[Result]) -> str:
    """Return the clause that explains a safe share far from its target."""
    instance = missed[0].solution.instance
    if any(result.shortfalls for result in missed):
        if instance.two_sided:
            return ", since items also run out of probes"
        if instance.has_periods:
            return ", since a busy period sells faster than that"
    if population := missed[0].population:
        return f", after calibrating on only {counted(population, 'run')}"
    if not all(result.exact for result in missed):
        return f", in {counted(missed[0].runs, 'run')}"
    return ""


def _distance_from_target(result: Result, limit: bool) -> float:
    """Return the largest gap, in any round, between the safe share and its target."""
    assert result.about.safe_target
    n = len(result.safe)
    rounds = None if limit else n
    target = np.interp(theory.times(n), theory.times(rounds), result.about.safe_target(result.box, rounds))
    return float(np.abs(result.safe - target[:-1]).max())


def breakdown(results: Sequence[Result]) -> str:
    """Name each policy's largest loss."""
    trusted, sentences = _trusted(results)
    if not trusted:
        return " ".join([*sentences, _UNRELIABLE])
    for result in trusted:
        losses = np.array(result.breakdown)[1:] / result.lp_value
        largest = f"loses most to {_LOSSES[losses.argmax()]} ({losses.max():.1%})"
        sentences.append(f"{_labels([result])} {largest if losses.any() else 'loses nothing'}.")
    return " ".join(sentences)


def spread(results: Sequence[Result]) -> str:
    """Say how much single runs vary."""
    low, high = np.quantile(results[-1].rewards, [0.05, 0.95], method="inverted_cdf")
    if np.ptp(results[-1].rewards) == 0:
        return f"Every run of {_labels(results[-1:])} earns the same: {number(low)}."
    return (
        "A guarantee is about the mean, and single runs vary: at least nine in ten runs of "
        f"{_labels(results[-1:])} earn from {number(low)} to {number(high)}. The LP, too, bounds only the "
        "mean."
    )


def correlated_safety(result: Result) -> str | None:
    """Explain why a framework can miss the paper's ratio, where this result shows that it does."""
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
    """Return the results that can be judged, and sentences on any others."""
    impossible = [result for result in results if verdicts.is_impossible(result)]
    doubted = [result for result in results if verdicts.is_doubtful(result) and result not in impossible]
    sentences = [f"No policy can earn more than the LP, as {_labels(impossible)} did."] if impossible else []
    sentences += [f"These runs are too few to judge {_labels(doubted)}."] if doubted else []
    return [result for result in results if not verdicts.is_doubtful(result)], sentences


def _labels(results: Sequence[Result]) -> str:
    return listed([result.about.label for result in results])


def _beats(one: Result, other: Result) -> bool:
    """Say whether one result earns more than another, beyond noise and by enough to show in print."""
    change, _, verdict = difference(other, one)
    return verdict == "real" and change > 5e-4 and f"{one.ratio:.1%}" != f"{other.ratio:.1%}"
