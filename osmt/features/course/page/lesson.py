"""The course on its page. The address says which part, and the browser draws what `parts` computes."""

from osmt.features.course import lecture, parts, scenes
from osmt.features.course.lessons import lessons, part_at
from osmt.features.course.routes import stops
from osmt.shell import address, components, elements
from osmt.shell.visit import Visit
from osmt.support.errors import quoted


def choose_part(visit: Visit) -> None:
    """Bring the address to a part that exists. With no lesson named, that is the first."""
    settings = visit.settings
    if settings.lesson == lecture.NAME:  # only the browser knows its parts
        return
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
    if settings.lesson == lecture.NAME:
        _draw_lecture(visit)
        return
    part = part_at(settings.lesson, settings.part)
    scene = scenes.name_of(part)
    data = {
        "outline": parts.outline(),
        "place": _place_of(visit),
        "part": parts.content(part, settings.deal),
        "script": parts.script(scene),
    }
    acts = {**components.settings_of(visit), "leave": lambda _: _leave(visit, "home")}
    questions = {"review": lambda _: parts.review(part, settings.deal)} if scene == "game" else None
    components.mount("course", "features/course/web/component.js", data, acts=acts, questions=questions)
    if scenes.SCENES[scene].needs_plotly:
        elements.load_plotly()


def _draw_lecture(visit: Visit) -> None:
    """Present the browser's lecture, which asks for each of its views in turn."""
    acts = {**components.settings_of(visit), "leave": lambda _: _leave(visit, "lecture")}
    questions = {
        "part": lambda view: lecture.present(view, visit.settings.part, visit.settings.deal),
        "review": lambda view: lecture.review(view, visit.settings.deal),
    }
    script = "features/course/web/lecture_component.js"
    components.mount("lecture", script, _place_of(visit), acts=acts, questions=questions)
    elements.load_plotly()


def _place_of(visit: Visit) -> dict[str, object]:
    return {key: visit.settings[key] for key in ("lesson", "part", "route", "deal")}


def _leave(visit: Visit, page: str) -> None:
    visit.clicks.append(lambda: address.go(visit, page))
