"""The browser's scripts and styles. There is no build step: a bundle is its files, joined."""

from pathlib import Path

PLAYER_SCRIPTS = (
    *("dom.js", "stage.js", "reward_chart.js"),
    *("player_code.js", "player_lane.js", "player_keys.js", "player_steps.js", "player.js"),
)
PLAYER_STYLES = ("base.css", "player.css", "player_phone.css")


def bundle(*names: str) -> str:
    return "\n".join((Path(__file__).parent / name).read_text(encoding="utf-8") for name in names)


def app_styles() -> str:
    """app.css, and what each `app_*.css` adds to it for one page."""
    return bundle(*sorted(path.name for path in Path(__file__).parent.glob("app*.css")))
