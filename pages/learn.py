"""A lesson's own picture. With no lesson named, the course starts."""

from osmt.teaching.lessons import stops
from osmt.teaching.scenes import scene_of
from osmt.ui import lesson_panel, scene, shell

with shell.page("learn") as visit:
    if not visit.settings.lesson:
        lesson_panel.go_to(visit, *stops()[0])
    scene.mount(scene_of(lesson_panel.current_part(visit)), lesson_panel.part_name(visit))
