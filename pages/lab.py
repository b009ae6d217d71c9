"""Compare over many instances, and search for the worst."""

from osmt.ui import elements, shell

with shell.page("lab") as visit:
    elements.text("Compare over many instances, and search for the worst.")
