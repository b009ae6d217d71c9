"""Be the seller."""

from osmt.ui import elements, shell

with shell.page("play") as visit:
    elements.text("Be the seller.")
