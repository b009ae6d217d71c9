"""A lesson's own picture. With no lesson named, the course starts."""

from osmt.features.course.lessons import stops
from osmt.features.course.page import panel, scene
from osmt.features.course.scenes import scene_of
from osmt.shell import frame

with frame.page("learn") as visit:
    if not visit.settings.lesson:
        panel.go_to(visit, *stops()[0])
    scene.mount(scene_of(panel.current_part(visit)), panel.part_name(visit))
