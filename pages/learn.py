"""The course."""

from osmt.features.course.page import lesson
from osmt.shell import frame

with frame.page("learn", lesson.choose_part) as visit:
    lesson.draw(visit)
