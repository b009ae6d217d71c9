"""Skill and luck in one game: reward = par − cost + luck, exactly."""

import math
from dataclasses import dataclass, field
from typing import Any

from osmt.evaluation.yardsticks import Yardstick, foresight_value
from osmt.features.game.rules import Deal, Move, Position
from osmt.features.game.values import Values


@dataclass(frozen=True)
class Review:
    """A finished game's reward, split into par, the cost of its moves, and luck."""

    reward: float
    par: float  # what the best play earns on average
    cost: float  # of all the moves, each against the best one
    luck: float  # in who came and how they answered; its mean is 0
    moves: list[dict[str, Any]] = field(repr=False)
    deal: Deal = field(repr=False, compare=False)

    @property
    def foresight(self) -> Yardstick | None:
        """What a seller who knew these buyers in advance could expect, if that can be found."""
        return with_foresight(self.deal)


def with_foresight(deal: Deal) -> Yardstick | None:
    """Find what a seller who knew these buyers in advance, but not their answers, could expect."""
    return foresight_value(deal.instance, [deal.instance.online[v].id for v in deal.buyers])


def review(values: Values, history: list[tuple[Position, Move]], reward: float) -> Review:
    """Judge each move of a game against the best one, and add up the cost and the luck."""
    deal = values.deal

    def name(move: Move) -> str | None:
        return None if move is None else deal.instance.offline[move].id

    moves: list[dict[str, Any]] = []
    luck = []
    for at, move in history:
        if not at.refused:  # the buyer has just come
            luck.append(values.w(at) - values.v(at))
        if move is not None:
            luck.append(values.branch(at, move, deal.sells(at, move)) - values.q(at, move))
        if deal.offers(at):
            cost = values.cost(at, move)
            moves.append(
                {
                    "round": at.round,
                    "online": deal.instance.online[deal.buyers[at.round - 1]].id,
                    "offline": name(move),
                    "best": name(values.best(at) if cost else move),
                    "cost": cost,
                }
            )
    cost = math.fsum(move["cost"] for move in moves)
    return Review(reward, values.v(deal.start), cost, math.fsum(luck), moves, deal)
