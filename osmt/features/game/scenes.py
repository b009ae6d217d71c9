"""A game and its review as data for the scripts in web/."""

from typing import Any

import numpy as np

from osmt.evaluation import exact, scripted
from osmt.evaluation.catalogue import find_policy, policy_colour
from osmt.evaluation.simulate import simulate
from osmt.features.game.play import Game
from osmt.features.game.reasons import move_text, reason
from osmt.features.game.review import review as skill_and_luck
from osmt.features.game.review import with_foresight
from osmt.features.game.rules import Deal, Move, Position
from osmt.features.game.values import Values
from osmt.support import cache, limits

# The game comes before the course, so each rival is introduced in everyday words.
RIVALS = {
    "greedy": "never thinks of later buyers",
    "attn3": "an algorithm that holds back",
    "optimal": "the best play on average",
}
_NICKNAMES = {"greedy": "Hasty", "attn3": "Careful", "optimal": "Perfect"}  # in the first lesson
_TYPES_LISTED = 12
_MISTAKES_SHOWN = 3


def table(deal: Deal) -> dict[str, Any]:
    """Return all that a browser needs to play, without the seed, which would open a room's review early."""
    instance, rates = deal.instance, deal.instance.arrays.rate
    listed = sorted(np.argsort(-rates, kind="stable")[:_TYPES_LISTED].tolist())
    types = {
        v: {
            "name": instance.online[v].id,
            "shares": instance.arrays.arrival[:, v].tolist(),  # in each period
            "patience": instance.online[v].timeout,
            "edges": {u: {"p": edge.p, "w": edge.w} for u, edge in deal.stars[v].items()},
        }
        for v in {*listed, *deal.buyers}
    }
    return {
        "items": [item.id for item in instance.offline],
        "shelf": deal.start.shelf,
        "periods": [period[:2] for period in instance.periods] if instance.has_periods else [],
        "types": types,
        "listed": listed,
        "unlisted": len(rates) - len(listed),
        "buyers": deal.buyers,
        "accepted": deal.accepted,
    }


def review(game: Game, nicknames: bool = False, values: Values | None = None) -> dict[str, Any]:
    """Return a finished game's review. Games of one deal may share their `values`, which are slow to find."""
    values = values or Values(game.deal)
    found = skill_and_luck(values, game.history, game.reward)
    mistakes = [(at, move) for at, move in game.history if values.cost(at, move)]
    mistakes.sort(key=lambda mistake: -values.cost(*mistake))
    return {
        "reward": found.reward,
        "par": found.par,
        "cost": found.cost,
        "luck": found.luck,
        "foresight": foresight(game.deal),
        "moves": len(found.moves),
        "bestMoves": len(found.moves) - len(mistakes),
        "mistakes": [mistake(values, at, move) for at, move in mistakes[:_MISTAKES_SHOWN]],
        "rivals": rivals(game.deal, nicknames),
    }


def mistake(values: Values, at: Position, move: Move) -> dict[str, Any]:
    """Describe one costly move, with the better one and the reason."""
    return {
        "at": {"round": at.round, "shelf": at.shelf, "refused": sorted(at.refused)},
        "move": move,
        "best": values.best(at),
        "cost": values.cost(at, move),
        "moveText": move_text(values, move),
        "bestText": move_text(values, values.best(at)),
        "reason": reason(values, at, move),
    }


def foresight(deal: Deal) -> tuple[float, float] | None:
    """Return the bounds on what a seller who knew this deal's buyers could expect."""
    found = with_foresight(deal)
    return (found.low, found.high) if found else None


def rivals(deal: Deal, nicknames: bool = False) -> list[dict[str, Any]]:
    """Return what each policy earns from this deal, and its exact mean over all deals if that is known."""
    instance = deal.instance
    buyers = [instance.online[v].id for v in deal.buyers]
    accepted = [{instance.offline[u].id for u in items} for items in deal.accepted]

    # With the deal's own seed, a policy's coins would repeat the draws that chose the buyers and answers.
    coins = deal.seed + limits.MAX_SEED + 1

    def reward(policy: str) -> float:
        return scripted.play(instance, policy, buyers, lambda t, item: item in accepted[t - 1], coins).reward

    def mean(policy: str) -> float | None:
        if exact.obstacle(instance, policy):
            return None
        key = ("exact mean", instance.digest, policy)
        return cache.remembered(key, lambda: simulate(instance, policy, exact=True).mean)

    return cache.remembered(
        ("rivals", instance.digest, deal.seed, nicknames),
        lambda: [
            {
                "label": _NICKNAMES[policy] if nicknames else find_policy(policy).label,
                "about": about,
                "colour": policy_colour(policy),
                "reward": reward(policy),
                "mean": mean(policy),
            }
            for policy, about in RIVALS.items()
        ],
    )
