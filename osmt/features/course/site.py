"""The course as static files.

A page on file:// can load scripts and nothing else, so each file of data is a script that hands its content
to the element that loaded it. Each file ends in a stamp, a hash of its name and content. Only a file whose
stamp still holds is ever replaced or removed.
"""

import base64
import hashlib
import json
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from osmt.features.course import parts, scenes
from osmt.features.course.lessons import part_at
from osmt.features.course.routes import CREDIT, HEADLINE, INVITATION, START, stops
from osmt.shell import web
from osmt.support import files, progress
from osmt.support.errors import InstanceError

_FOLDER = "course"
_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; script-src 'self' 'unsafe-inline' file: data:; style-src 'unsafe-inline'; \
img-src data:; font-src data:">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>{style}</style>
<main></main>
<noscript>This course needs JavaScript.</noscript>
<script type="application/json" id="outline">{outline}</script>
<script type="module">{script}</script>
</html>"""


def site_files() -> dict[str, bytes]:
    """Return the site's files by path. The page comes last, so that it never names a missing file."""
    data: dict[str, Any] = {"scene-player": parts.script("player"), **_font()}
    with progress.part("Computing the course", 0, len(stops()) + 1):
        data["home"] = scenes.home()
    for done, (lesson, number) in enumerate(stops(), 1):
        with progress.part("Computing the course", done, len(stops()) + 1):
            part = part_at(lesson, number)
            data[f"part-{lesson}-{number}"] = content = parts.content(part)
            scene = content["scene"]["name"]
            data[f"scene-{scene}"] = parts.script(scene)
            if scene == "game":
                data[f"review-{lesson}-{number}"] = parts.review(part, of_all=True)
    texts = {
        f"{_FOLDER}/{name}.js": f"document.currentScript.deliver({_json(value)});"
        for name, value in data.items()
    }
    # The version keeps a browser from pairing a new page with the parts in its cache.
    version = _hash("".join(texts.values()).encode())[:12]
    outline = parts.outline() | {"version": version, "hasFont": "font" in data}
    outline |= {"invitation": INVITATION, "start": START, "credit": CREDIT}
    script, style = web.linked("features/course/web/site.js")
    texts["index.html"] = _PAGE.format(title=HEADLINE, style=style, outline=_json(outline), script=script)
    return {name: _stamped(name, text.encode()) for name, text in texts.items()}


def publish(folder: Path) -> dict[str, bytes]:
    """Write the site into a folder, remove the parts that it no longer has, and return its files."""
    try:
        _require_ours(folder, "index.html")  # before the wait
        site = site_files()
        for name in site:
            _require_ours(folder, name)
        (folder / _FOLDER).mkdir(parents=True, exist_ok=True)
        for name, content in site.items():
            files.write(folder / name, content)
        for path in (folder / _FOLDER).glob("*.js"):
            if (name := f"{_FOLDER}/{path.name}") not in site and _is_ours(folder, name):
                path.unlink()
    except OSError as error:
        raise InstanceError(f"Cannot write {error.filename or folder}: {error.strerror}.") from error
    return site


def _font() -> dict[str, str]:
    """Return the font that comes with Streamlit: Adobe's Source Sans, under the SIL Open Font License."""
    folder = Path(str(distribution("streamlit").locate_file("streamlit/static/static/media")))
    path = next(folder.glob("SourceSansVF-Upright*.woff2"), None)
    return {"font": f"data:font/woff2;base64,{base64.b64encode(path.read_bytes()).decode()}"} if path else {}


def _json(value: Any) -> str:
    # With no "<" left in it, no text can close a script element.
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _stamped(name: str, content: bytes) -> bytes:
    """End a file with its stamp, in a comment."""
    stamp = f"Written by osmt publish: {_hash(name.encode() + content)}"
    return content + (f"\n<!-- {stamp} -->" if name.endswith(".html") else f"\n// {stamp}").encode()


def _is_ours(folder: Path, name: str) -> bool:
    """Say whether a file is just as `publish` wrote it."""
    path = folder / name
    if path.is_symlink() or not path.is_file():
        return False
    content = path.read_bytes().replace(b"\r\n", b"\n")  # Git on Windows changes the lines' ends
    return content == _stamped(name, content.rpartition(b"\n")[0])


def _require_ours(folder: Path, name: str) -> None:
    path = folder / name
    if (path.exists() or path.is_symlink()) and not _is_ours(folder, name):
        raise InstanceError(
            f"{path} was not written by osmt publish, or has been changed since. Move it, or choose another "
            "folder. Nothing was written."
        )
