"""The browser's scripts and styles. There is no build step: a bundle is its files, joined."""

from pathlib import Path

PLAYER_SCRIPTS = ("dom.js", "stage.js", "reward_chart.js", "player.js")
PLAYER_STYLES = ("base.css", "player.css")
EDITOR_SCRIPTS = ("dom.js", "editor_draft.js", "editor_graph.js", "editor_table.js", "editor.js")
EDITOR_STYLES = ("base.css", "editor.css")


def bundle(*names: str) -> str:
    return "\n".join((Path(__file__).parent / name).read_text(encoding="utf-8") for name in names)
