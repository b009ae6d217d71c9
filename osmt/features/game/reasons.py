"""Why the best move beats another, in a sentence computed from the position."""

import math

from osmt.features.game.rules import Move, Position
from osmt.features.game.values import Values
from osmt.support.wording import in_full, number, percent, shortened

_MOST_DIGITS = 12


def reason(values: Values, at: Position, move: Move) -> str:
    """Explain why a move that costs something is worse than the best one."""
    best = values.best(at)
    if move is not None and (harm := _explain_harm(values, at, move)):
        return harm
    if best is None:
        return "Any offer here would lose more later than it earns now."
    if move is None:
        price, kept = values.deal.star(at)[best].w, values.kept(at, best)
        worth, _ = _told_apart(kept, price)
        later = f"was worth only {worth} to later buyers" if kept else "was of no use for later"
        return f"This buyer would pay {in_full(price)} for {_one_copy(values, at, best)}, which {later}."
    return _compare_offers(values, at, move, best)


def move_text(values: Values, move: Move) -> str:
    """Put a move in words, such as "offer the lamp"."""
    return "send the buyer away" if move is None else f"offer {_with_article(values, move)}"


def _explain_harm(values: Values, at: Position, u: int) -> str | None:
    """Explain why offering item u is no better than making no offer, or return None if it is better."""
    edge, item = values.deal.star(at)[u], _with_article(values, u)
    gain, wear = values.gain(at, u), values.wear(at, u)
    if edge.p == 0:
        return f"This buyer never takes {item}, so the offer was wasted."
    if _is_above(values.kept(at, u), edge.w):
        subject = _capitalised(_one_copy(values, at, u))
        kept, _ = _told_apart(values.kept(at, u), edge.w)
        return f"{subject} was still worth {kept} to later buyers, and this one pays only {in_full(edge.w)}."
    if wear > 0 and edge.p * gain < (1 - edge.p) * wear:
        return (
            f"A no ({percent(1 - edge.p)} likely) uses up a try of {item}, worth {number(wear)} later. "
            f"A sale gains only {number(max(gain, 0))} over keeping it."
        )
    return None


def _compare_offers(values: Values, at: Position, u: int, best: int) -> str:
    """Explain why offering `best` beats offering item u."""
    star, yours, better = values.deal.star(at), _with_article(values, u), _with_article(values, best)
    gain, best_gain = values.gain(at, u), values.gain(at, best)
    if _is_above(best_gain, gain):
        more, less = _told_apart(best_gain, gain)
        if star[best].w <= star[u].w:
            yours_later, better_later = _told_apart(values.kept(at, u), values.kept(at, best))
            return (
                f"{_capitalised(_one_copy(values, at, u))} was worth {yours_later} to later buyers, "
                f"and {_one_copy(values, at, best)} only {better_later}. "
                f"So selling {better} gains more: {more} against {less}."
            )
        return f"Selling {better} gains {more} over keeping it; {yours} gains only {less}."
    if star[best].p > star[u].p and values.deal.patience(at) < len(values.deal.offers(at)):
        more, less = _told_apart(100 * star[best].p, 100 * star[u].p)
        return (
            f"This buyer had no patience for every offer, and {better} was likelier to sell: "
            f"{more}% against {less}%."
        )
    if _is_above(values.wear(at, u), values.wear(at, best)):
        more, less = _told_apart(values.wear(at, u), values.wear(at, best))
        return f"A no to {yours} uses up a try worth {more} later. A no to {better} loses only {less}."
    more, less = _told_apart(values.q(at, best), values.q(at, u), digits=4)
    return (
        f"Counting what each answer leaves for later, offering {better} leads to "
        f"{more} on average, and {yours} to {less}."
    )


def _is_above(value: float, other: float) -> bool:
    """Say whether one value passes another by more than a rounding error."""
    return value > other and not math.isclose(value, other)


def _told_apart(first: float, second: float, digits: int = 3) -> tuple[str, str]:
    """Write two numbers that a sentence compares, with enough digits for them to read differently."""
    while digits < _MOST_DIGITS and number(first, digits) == number(second, digits):
        digits += 1
    return number(first, digits), number(second, digits)


def _with_article(values: Values, u: int) -> str:
    """Name an item. A plain noun takes "the", and a name such as taxi 3 does not."""
    name = shortened(values.deal.instance.offline[u].id)
    return f"the {name}" if len(name) > 2 and name.replace(" ", "").isalpha() and name.islower() else name


def _one_copy(values: Values, at: Position, u: int) -> str:
    """Name the one copy of an item that a sale would take."""
    name, copies = shortened(values.deal.instance.offline[u].id), at.shelf[u].copies
    return f"one {name} of the {copies:,} left" if copies > 1 else _with_article(values, u)


def _capitalised(item: str) -> str:
    """Capitalise an item's article, to start a sentence. A user's own name is left as it is."""
    return item[0].upper() + item[1:] if item.startswith(("the ", "one ")) else item
