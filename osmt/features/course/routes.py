"""The ways through the course, and the words that invite to it."""

from typing import NamedTuple

from osmt.features.course.lessons import Course, lessons

HEADLINE = "Attenuate Locally, Win Globally"
INVITATION = (
    "Buyers arrive at random, are shown items one at a time, and run out of patience. The paper has three "
    "ways to hold back. Their ratios, or worst-case shares of an ideal plan, are 0.393, 0.416 and 0.462."
)
WATCH = "Watch them run"
START = "Be the seller"
CREDIT = (
    "Online stochastic matching with timeouts, after the paper by Brubach, Sankararaman, Srinivasan and Xu."
)

Stop = tuple[str, int]  # a lesson's name, and a part's number from 1


class Route(NamedTuple):
    """A way through the course."""

    title: str
    stops: list[Stop]

    @property
    def lesson_names(self) -> list[str]:
        return list(dict.fromkeys(name for name, _ in self.stops))


def stops(course: Course | None = None) -> list[Stop]:
    """List every part of every lesson in order, by default of the course that the app has."""
    return [(name, i + 1) for name, lesson in (course or lessons()).items() for i in range(len(lesson.parts))]


def routes(course: Course | None = None) -> dict[str, Route]:
    """Return the routes. Every part is in the class or a further lesson, and the short route picks some."""
    course = course or lessons()
    every = stops(course)
    minutes = sum(lesson.minutes for lesson in course.values() if not lesson.further)
    found = {
        "short": Route("The idea in 10 minutes", [s for s in every if course[s[0]].parts[s[1] - 1].short]),
        "class": Route(f"The {minutes}-minute class", [s for s in every if not course[s[0]].further]),
        "further": Route("Further lessons", [s for s in every if course[s[0]].further]),
    }
    return {name: route for name, route in found.items() if route.stops}
