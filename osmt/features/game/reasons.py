"""Why the best move beats another, in a sentence computed from the position."""

from osmt.features.game.rules import Move, Position
from osmt.features.game.values import Values
from osmt.support.wording import in_full, number, percent, shortened


def reason(values: Values, at: Position, move: Move) -> str:
    """For a move that costs something."""
    best = values.best(at)
    if move is not None and (harm := _harm(values, at, move)):
        return harm
    if best is None:
        return "Any offer here would lose more later than it earns now."
    if move is None:
        price, kept = values.deal.star(at)[best].w, values.kept(at, best)
        later = f"was worth only {number(kept)} to later buyers" if kept else "was of no use for later"
        return f"This buyer would pay {in_full(price)} for {_one(values, at, best)}, which {later}."
    return _between_offers(values, at, move, best)


def move_text(values: Values, move: Move) -> str:
    return "send the buyer away" if move is None else f"offer {_the(values, move)}"


def _harm(values: Values, at: Position, u: int) -> str | None:
    """Why this offer is no better than making none, if so."""
    edge, item = values.deal.star(at)[u], _the(values, u)
    gain, wear = values.gain(at, u), values.wear(at, u)
    if edge.p == 0:
        return f"This buyer never takes {item}, so the offer was wasted."
    if gain < 0:
        subject, kept = _opening(_one(values, at, u)), number(values.kept(at, u))
        return f"{subject} was still worth {kept} to later buyers, and this one pays only {in_full(edge.w)}."
    if edge.p * gain < (1 - edge.p) * wear:
        return (
            f"A no ({percent(1 - edge.p)} likely) uses up a try of {item}, worth {number(wear)} later. "
            f"A sale gains only {number(gain)} over keeping it."
        )
    return None


def _between_offers(values: Values, at: Position, u: int, best: int) -> str:
    star, yours, better = values.deal.star(at), _the(values, u), _the(values, best)
    gain, best_gain = values.gain(at, u), values.gain(at, best)
    if best_gain > gain:
        if star[best].w <= star[u].w:
            return (
                f"{_opening(_one(values, at, u))} was worth {number(values.kept(at, u))} to later buyers, "
                f"and {_one(values, at, best)} only {number(values.kept(at, best))}. "
                f"So selling {better} gains more: {number(best_gain)} against {number(gain)}."
            )
        return (
            f"Selling {better} gains {number(best_gain)} over keeping it; {yours} gains only {number(gain)}."
        )
    if star[best].p > star[u].p and values.deal.patience(at) < len(values.deal.offers(at)):
        return (
            f"This buyer had no patience for every offer, and {better} was likelier to sell: "
            f"{percent(star[best].p)} against {percent(star[u].p)}."
        )
    if values.wear(at, u) > values.wear(at, best):
        return (
            f"A no to {yours} uses up a try worth {number(values.wear(at, u))} later. "
            f"A no to {better} loses only {number(values.wear(at, best))}."
        )
    return (
        f"Counting what each answer leaves for later, offering {better} leads to "
        f"{number(values.q(at, best), 4)} on average, and {yours} to {number(values.q(at, u), 4)}."
    )


def _the(values: Values, u: int) -> str:
    """A plain noun takes an article; a name such as taxi 3 does not."""
    name = shortened(values.deal.instance.offline[u].id)
    return f"the {name}" if len(name) > 2 and name.replace(" ", "").isalpha() and name.islower() else name


def _one(values: Values, at: Position, u: int) -> str:
    """With several copies, it is only the one that would be sold that has the worth."""
    name, copies = shortened(values.deal.instance.offline[u].id), at.shelf[u].copies
    return f"one {name} of the {copies:,} left" if copies > 1 else _the(values, u)


def _opening(item: str) -> str:
    return item[0].upper() + item[1:] if item.startswith(("the ", "one ")) else item
