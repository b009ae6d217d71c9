"""A room's two pages: /play?room=CODE for a player, and /play?board=CODE for the teacher.

Each is one small file with no Streamlit in it, and reads its code from its own address.
"""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from urllib.parse import quote

import streamlit as st

from osmt.shell import web

_SCRIPTS = {"room": "features/rooms/web/player.js", "board": "features/rooms/web/board.js"}


def instead_of(name: str, query: Mapping[str, str]) -> str | None:
    """Return the room's page that an address asks for, or None if it is one of the app's own."""
    return next((page(key) for key in _SCRIPTS if name == "play" and key in query), None)


@cache
def page(key: str) -> str:
    """Return the HTML of the player's page, for "room", or the teacher's, for "board"."""
    fonts = (Path(st.__file__).parent / "static").glob("static/media/SourceSans*Upright*.woff2")
    faces = "".join(
        f'@font-face {{ font-family: "Source Sans Pro"; src: url(static/media/{font.name}); '
        "font-weight: 200 900; font-display: swap; }"
        for font in fonts
    )
    js, css = web.linked(_SCRIPTS[key])
    return f"""<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Be the seller · osmt</title>
<link rel="icon" href="data:image/svg+xml,{quote(web.read("shell/web/icon.svg"))}">
<style>{faces}{css}</style>
<main class="osmt game"></main>
<p class="banner" role="alert"></p>
<noscript>The game needs JavaScript.</noscript>
<script type="module">{js}</script>
"""
