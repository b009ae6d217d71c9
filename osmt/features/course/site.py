"""The course as static files: a folder, or one page that holds everything.

A page on file:// can load scripts and nothing else, so in a folder each piece of data is a script that hands
its content to the element that loaded it. Each file ends in a stamp, a hash of its name and content. Only a
file whose stamp still holds is ever replaced or removed.
"""

import base64
import hashlib
import html
import json
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from plotly.offline import get_plotlyjs

from osmt.features.course import parts
from osmt.features.course.lessons import Course
from osmt.features.course.routes import CREDIT, HEADLINE, INVITATION, START, WATCH, stops
from osmt.features.runs import scene as runs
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
img-src data: blob:; font-src data:">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>{style}</style>
<main></main>
<noscript>This course needs JavaScript.</noscript>
<script type="application/json" id="outline">{outline}</script>
{data}
<script type="module">{script}</script>
</html>"""


def site_files(course: Course) -> dict[str, bytes]:
    """Return a folder's files by path. The page comes last, so that it never names a missing file."""
    data = _data_of(course)
    texts = {
        f"{_FOLDER}/{name}.js": f"document.currentScript.deliver({text});" for name, text in data.items()
    }
    texts["index.html"] = _page(course, data, is_whole=False)
    return {name: _stamped(name, text.encode()) for name, text in texts.items()}


def one_page(course: Course) -> str:
    """Return the course as one page, which asks for no other file."""
    return _page(course, _data_of(course), is_whole=True)


def publish_page(path: Path, course: Course) -> bytes:
    """Write the course as one file, and return its content."""
    try:
        _require_ours(path.parent, path.name)
    except OSError as error:
        raise InstanceError(f"Cannot write {path}: {error.strerror}.") from error
    files.require_writable(path)  # before the wait
    content = _stamped(path.name, one_page(course).encode())
    files.write(path, content)
    return content


def publish(folder: Path, course: Course) -> dict[str, bytes]:
    """Write the site into a folder, remove the parts that it no longer has, and return its files."""
    try:
        _require_ours(folder, "index.html")  # before the wait
        site = site_files(course)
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


def _data_of(course: Course) -> dict[str, str]:
    """Compute every part, and return as JSON, by name, all that the page may load."""
    data: dict[str, Any] = dict(_font())
    every = stops(course)
    for done, (lesson, number) in enumerate(every):
        with progress.part("Computing the course", done, len(every)):
            part = course[lesson].parts[number - 1]
            data[f"part-{lesson}-{number}"] = content = parts.content(part)
            scene = content["scene"]["name"]
            data[f"scene-{scene}"] = script = parts.script(scene)
            if script["needsPlotly"] and "plotly" not in data:
                data["plotly"] = get_plotlyjs()
            if scene == "game":
                data[f"review-{lesson}-{number}"] = parts.review(part, of_all=True)
    if len(course) > 1:  # a lesson by itself has no contents page
        data |= {"home": runs.still(), "scene-runs": parts.script("runs")}
    return {name: _json(value) for name, value in data.items()}


def _page(course: Course, data: dict[str, str], is_whole: bool) -> str:
    """Return the page, with the data inside it if it `is_whole`."""
    # The version keeps a browser from pairing a new page with the parts in its cache.
    version = _hash("".join(data.values()).encode())[:12]
    outline = parts.outline(course) | {"version": version, "hasFont": "font" in data, "isWhole": is_whole}
    outline |= {"invitation": INVITATION, "watch": WATCH, "start": START, "credit": CREDIT}
    inside = []
    if is_whole:
        inside = [
            f'<script type="application/json" id="{name}">{text}</script>' for name, text in data.items()
        ]
    title = HEADLINE if len(course) > 1 else next(iter(course.values())).title
    script, style = web.linked("features/course/web/site.js")
    return _PAGE.format(
        title=html.escape(title), style=style, outline=_json(outline), data="\n".join(inside), script=script
    )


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
    return content + (f"\n// {stamp}" if name.endswith(".js") else f"\n<!-- {stamp} -->").encode()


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
            "name. Nothing was written."
        )
