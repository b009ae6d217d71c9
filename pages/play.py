"""Be the seller."""

from osmt.ui import play, shell

play.choose_game(shell.current_visit())
with shell.page("play") as visit:
    play.draw(visit)
