"""The course on its page. The address says which part, and the browser draws what `parts` computes."""

from osmt.features.course import parts, scenes
from osmt.features.course.lessons import lessons, part_at
from osmt.features.course.routes import stops
from osmt.shell import address, components
from osmt.shell.visit import Visit
from osmt.support.errors import quoted


def choose_part(visit: Visit) -> None:
    """Bring the address to a part that exists. With no lesson named, that is the first."""
    settings = visit.settings
    if settings.lesson not in lessons():
        if settings.lesson:
            visit.messages.append(
                f"There is no lesson named {quoted(settings.lesson)}, so here is the first."
            )
        settings.lesson, settings.part = stops()[0]
    settings.part = min(settings.part, len(lessons()[settings.lesson].parts))


def draw(visit: Visit) -> None:
    """Draw the part that the address names."""
    settings = visit.settings
    part = part_at(settings.lesson, settings.part)
    scene = scenes.name_of(part)
    data = {
        "outline": parts.outline(),
        "place": {key: settings[key] for key in ("lesson", "part", "route", "deal")},
        "part": parts.content(part, settings.deal),
        "script": parts.script(scene),
    }
    acts = {**components.settings_of(visit), "leave": lambda _: _leave(visit)}
    questions = {"review": lambda _: parts.review(part, settings.deal)} if scene == "game" else None
    components.mount("course", "features/course/web/component.js", data, acts=acts, questions=questions)


def _leave(visit: Visit) -> None:
    visit.clicks.append(lambda: address.go(visit, "home"))
