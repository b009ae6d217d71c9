"""The browser's scripts and styles. Paths start at the package, as in "shell/web/dom.js".

Scripts are ES modules. A Streamlit component and a page on file:// each take one script, so `linked` joins a
module and all that it imports, each in a scope of its own. It reads these forms, at the start of a line:

    import { a, b as c } from "./other.js";    export function, class or const
    import "./style.css";                      export default, in the first module
"""

import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

from osmt.support.paths import PACKAGE

_IMPORT = re.compile(r'^import (?:\{([^}]*)\} from )?"(\.[^"]+)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:async function|function|class|const) (\w+))", re.MULTILINE)


class Bundle(NamedTuple):
    """A script joined with all that it imports, and its styles."""

    js: str
    css: str


def read(path: str | Path) -> str:
    """Return the text of a file in the package."""
    return (PACKAGE / path).read_text(encoding="utf-8")


def page_styles() -> str:
    """Join the styles that reach outside components, to Streamlit's own markup. The shell's come first."""
    return "\n".join(
        read(path)
        for folder in ("shell", "features/*")
        for path in sorted(PACKAGE.glob(f"{folder}/web/page*.css"))
    )


@cache
def linked(script: str) -> Bundle:
    """Join a module and all that it imports into one script and one style sheet."""
    scopes: dict[Path, str] = {}
    styles: dict[Path, str] = {}

    def with_imports(module: Path, importers: tuple[Path, ...]) -> str:
        def binding(statement: re.Match[str]) -> str:
            path = (module.parent / statement[2]).resolve()
            if path.suffix == ".css":
                styles[path] = read(path)
                return ""
            if path in importers:
                raise ImportError(f"{module} and {path} import each other.")
            exported = _EXPORT.findall(read(path))
            if missing := set(re.findall(r"(?:^|,)\s*(\w+)", statement[1])) - set(exported):
                raise ImportError(f"{module} imports {', '.join(missing)}, which {path} does not export.")
            if path not in scopes:
                body = _EXPORT.sub("", with_imports(path, (*importers, module)))
                scopes[path] = f"(() => {{\n{body}\nreturn {{ {', '.join(exported)} }};\n}})()"
            return f"const {{{statement[1].replace(' as ', ': ')}}} = module{list(scopes).index(path)};"

        return _IMPORT.sub(binding, read(module))

    first = with_imports(PACKAGE / script, ())
    modules = (f"const module{place} = {scope};" for place, scope in enumerate(scopes.values()))
    return Bundle("\n".join((*modules, first)), "\n".join(styles.values()))
