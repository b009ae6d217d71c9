"""A room's two pages: /play?room=CODE for a player, and /play?board=CODE for the teacher.

Each is one small file with no Streamlit in it, and reads its code from its own address.
"""

from functools import cache
from pathlib import Path
from urllib.parse import quote

import streamlit as st

from osmt import web
from osmt.ui.play import GAME_SCRIPTS, GAME_STYLES

_SCRIPTS = {"room": "room_player.js", "board": "room_board.js"}
KEYS = tuple(_SCRIPTS)


@cache
def page(key: str) -> str:
    fonts = (Path(st.__file__).parent / "static").glob("static/media/SourceSans*Upright*.woff2")
    faces = "".join(
        f'@font-face {{ font-family: "Source Sans Pro"; src: url(static/media/{font.name}); '
        "font-weight: 200 900; font-display: swap; }"
        for font in fonts
    )
    return f"""<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Be the seller · osmt</title>
<link rel="icon" href="data:image/svg+xml,{quote(web.bundle("icon.svg"))}">
<style>{faces}{web.bundle("standalone.css", *GAME_STYLES, "room.css")}</style>
<main class="osmt game"></main>
<p class="banner" role="alert"></p>
<noscript>The game needs JavaScript.</noscript>
<script type="module">{web.bundle(*GAME_SCRIPTS, "room_link.js", _SCRIPTS[key])}</script>
"""
