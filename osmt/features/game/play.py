"""One game, move by move."""

from osmt.evaluation import optimum
from osmt.features.game.review import Review, review
from osmt.features.game.rules import Move, Position, deal
from osmt.features.game.values import Values
from osmt.model.instance import Instance, require_instance
from osmt.support import cache, limits
from osmt.support.errors import InstanceError, quoted, require_whole
from osmt.support.wording import listed


class Game:
    """A game in which you are the seller, played one move at a time.

    Parameters
    ----------
    instance : Instance
        What is played. It must be small enough for the optimal policy, which judges the moves.
    seed : int
        Fixes every buyer, and every buyer's answer to every item.

    Examples
    --------
    >>> import osmt
    >>> game = osmt.Game(osmt.sample("market"), seed=1)
    >>> while not game.over:
    ...     sold = game.offer(game.offers[0])
    >>> review = game.review()
    >>> round(review.par - review.cost + review.luck, 6) == game.reward
    True
    """

    def __init__(self, instance: Instance, seed: int = 0) -> None:
        if reason := optimum.obstacle(require_instance(instance)):
            raise InstanceError(f"A game is judged against the optimal policy, which {reason}.")
        self.instance, self.seed = instance, require_whole("The seed", seed, 0, limits.MAX_SEED)
        self.deal = cache.remembered(("deal", instance.digest, self.seed), lambda: deal(instance, self.seed))
        self.reward = 0.0
        self.history: list[tuple[Position, Move]] = []  # with the buyers who left by themselves
        self._at = self.deal.start
        self._skip_idle_rounds()

    def __repr__(self) -> str:
        where = "over" if self.over else f"round {self.round}, {self.online!r} may be offered {self.offers}"
        return f"<Game on {self.instance.name!r}: {where}; reward {self.reward:g}>"

    @property
    def over(self) -> bool:
        """Whether the last round has ended."""
        return self._at.round > self.instance.rounds

    @property
    def round(self) -> int:
        """The current round, from 1. It stays at the last round once the game is over."""
        return min(self._at.round, self.instance.rounds)

    @property
    def online(self) -> str | None:
        """The buyer's type; None once the game is over."""
        return None if self.over else self.instance.online[self.deal.buyers[self.round - 1]].id

    @property
    def offers(self) -> list[str]:
        """The items that may be offered now."""
        return [self.instance.offline[u].id for u in self.deal.offers(self._at)]

    def copies_left(self, item: str) -> int:
        """Count the copies of an item that are still for sale.

        Parameters
        ----------
        item : str
            The item's name.

        Returns
        -------
        int
            The count, which is 0 for an item that is gone.
        """
        left = dict(zip((each.id for each in self.instance.offline), self._at.shelf, strict=True))
        if item not in left:
            raise InstanceError(f"There is no item named {quoted(item)}.")
        return left[item].copies

    def offer(self, item: str) -> bool:
        """Offer an item to the buyer.

        Parameters
        ----------
        item : str
            One of `offers`.

        Returns
        -------
        bool
            Whether it sold.
        """
        self._require_buyer()
        if item not in self.offers:
            raise InstanceError(
                f"In round {self.round}, {quoted(item)} cannot be offered to {quoted(self.online)}. "
                f"You may offer {listed([quoted(name) for name in self.offers], 12, ' or ')}."
            )
        u = self.deal.offers(self._at)[self.offers.index(item)]
        if sold := self.deal.sells(self._at, u):
            self.reward += self.deal.star(self._at)[u].w
        self._make_move(u)
        self._skip_idle_rounds()
        return sold

    def skip(self) -> None:
        """Send this buyer away."""
        self._require_buyer()
        self._make_move(None)
        self._skip_idle_rounds()

    def review(self) -> Review:
        """Judge the finished game.

        Returns
        -------
        Review
            Its `reward` is `par` − `cost` + `luck`, and its `moves` have the cost of each choice.
        """
        if not self.over:
            raise InstanceError(f"The review comes after the game, which is still in round {self.round}.")
        return review(Values(self.deal), self.history, self.reward)

    def _require_buyer(self) -> None:
        if self.over:
            raise InstanceError("The game is over, so there is no buyer.")

    def _make_move(self, move: Move) -> None:
        self.history.append((self._at, move))
        self._at = self.deal.after(self._at, move)

    def _skip_idle_rounds(self) -> None:
        """Move on to the next buyer who can be offered something."""
        while not self.over and not self.deal.offers(self._at):
            self._make_move(None)


def replayed(instance: Instance, seed: int, moves: object) -> Game:
    """Replay and check the finished game that a browser reports as a list of moves."""
    if not isinstance(moves, list):
        raise InstanceError("A game must be a list of moves.")
    game = Game(instance, seed)
    for move in moves:
        if move is None:
            game.skip()
        else:
            game.offer(instance.offline[require_whole("A move", move, 0, len(instance.offline) - 1)].id)
    if not game.over:
        raise InstanceError(f"This game is not finished: it stops in round {game.round}.")
    return game
