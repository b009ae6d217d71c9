"""The guarantees, for any α and R, and what limits them."""

from osmt.ui import controls, elements, shell
from osmt.ui.views import guarantees

with shell.page("theory") as visit:
    with controls.row("toolbar"):
        elements.heading("Theory")
        view = controls.view(visit, "theory", {name: title for name, (title, _) in guarantees.VIEWS.items()})
    guarantees.VIEWS[view][1](visit)
