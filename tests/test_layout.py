"""Imports run one way, down the list in docs/architecture.md."""

import ast
import re
from pathlib import Path

ROOT = Path(__file__).parent.parent


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def modules():
    for path in (ROOT / "osmt").rglob("*.py"):
        if not (part := path.relative_to(ROOT / "osmt").parts[0].removesuffix(".py")).startswith("__"):
            yield part, path


def test_imports_run_down_the_documented_layers():
    rows = re.findall(
        r"^\| (`osmt/.*?) \|", (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8"), re.M
    )
    order = re.findall(r"`osmt/(\w+)", " ".join(rows))
    for part, path in modules():
        for target in (name.split(".")[1] for name in imports(path) if name.startswith("osmt.")):
            assert order.index(target) >= order.index(part), f"{path.name} in {part} imports {target}"


def test_only_the_ui_imports_streamlit_and_pages_hold_no_mathematics():
    assert {part for part, path in modules() if "streamlit" in imports(path)} == {"ui"}
    for page in (ROOT / "app.py", *(ROOT / "pages").glob("*.py")):
        assert not {name.split(".")[0] for name in imports(page)} & {"math", "numpy", "scipy", "cvxpy"}
