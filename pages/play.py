"""Be the seller."""

from osmt.features.game.page import solo
from osmt.shell import frame

with frame.page("play", solo.choose_game) as visit:
    solo.draw(visit)
