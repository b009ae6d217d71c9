"""The six links of the header, and the tabs behind each. A page is a script in pages/, and its address."""

from collections.abc import Callable
from typing import NamedTuple

from osmt.shell.settings import Settings


class Tab(NamedTuple):
    """A tab under one of the header's links. The menu of instances is drawn only where it `uses_instance`."""

    title: str
    page: str
    view: str = ""  # where a page has several tabs, all but its first name a view
    uses_instance: Callable[[Settings], bool] = lambda settings: True


def _never(_: Settings) -> bool:
    return False


LINKS = {
    "Learn": (
        Tab("Home", "home", uses_instance=_never),
        Tab("Lesson", "learn", uses_instance=_never),
        Tab("My lecture", "lecture", uses_instance=_never),
    ),
    "Play": (Tab("Be the seller", "play"),),
    "Build": (Tab("The instance", "instance"), Tab("Its LP", "lp")),
    "Watch": (Tab("One run", "step"), Tab("Many runs", "runs")),
    "Compare": (
        Tab("This instance", "compare"),
        Tab("Many instances", "lab", uses_instance=lambda settings: settings.family == "instance"),
        Tab("Break it", "lab", "worst", _never),
    ),
    "Theory": (
        Tab("Guarantees", "theory", uses_instance=lambda settings: settings["sample-size"]),
        Tab("The proofs", "theory", "proofs"),
        Tab("The hard instance", "theory", "hard", _never),
        Tab("The black box", "black_box", uses_instance=_never),
    ),
}
PAGES = {tab.page: link for link, tabs in LINKS.items() for tab in tabs}


def script_of(page: str) -> str:
    """Return the path of a page's script."""
    return "app.py" if page == "home" else f"pages/{page}.py"


def tab_at(page: str, settings: Settings) -> Tab:
    """Return the tab that is open on a page, given its settings."""
    tabs = [tab for tab in LINKS[PAGES[page]] if tab.page == page]
    return next((tab for tab in tabs if tab.view == settings.view), tabs[0])


def obstacle_to_lecture(page: str, settings: Settings) -> str | None:
    """Say why a lesson, which may have no server, cannot show what this page now shows."""
    if PAGES[page] == "Learn":
        return "A lesson shows views of the app, and this page only leads to them."
    if page == "lab" and settings.view == "worst":
        return "The search needs a server. Open the instance that it finds under Compare, and use that view."
    if page == "lab" and settings.stopped:
        return "A sweep that was stopped needs a server to go on. Let it finish, or ask for fewer instances."
    return None
