"""The views that a teacher has kept for a lecture."""

from osmt.features.course.page import my_lecture
from osmt.shell import elements, frame

with frame.page("lecture") as visit:
    elements.heading("My lecture")
    my_lecture.draw(visit)
