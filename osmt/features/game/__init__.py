"""Be the seller: the rules of the game, its review, and both as data for the browser."""

from osmt.features.game.play import Game

__all__ = ["Game"]
