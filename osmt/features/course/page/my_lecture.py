"""The page on which a teacher orders, captions and downloads the views that their browser keeps."""

from osmt.features.course import lecture
from osmt.shell import address, components
from osmt.shell.visit import Visit


def draw(visit: Visit) -> None:
    """Draw the list of views. The browser holds it, and sends it along with each question."""

    def present(_: object) -> None:
        settings = visit.settings
        settings.lesson, settings.part, settings.route, settings.deal = lecture.NAME, 1, "", None
        visit.clicks.append(lambda: address.go(visit, "learn"))

    questions = {
        "describe": lambda views: [lecture.describe(view) for view in views],
        "lesson": lecture.as_lesson_file,
        "page": lecture.as_web_page,
    }
    script = "features/course/web/lecture_list.js"
    components.mount("lecture-list", script, None, acts={"present": present}, questions=questions)
