"""Be the seller."""

from osmt.features.game.page import solo
from osmt.shell import frame

solo.choose_game(frame.current_visit())
with frame.page("play") as visit:
    solo.draw(visit)
