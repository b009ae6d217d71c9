"""The import contracts of pyproject.toml, which `make lint` checks, do catch what they are for."""

import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
LINT = "import sys; from importlinter.cli import lint_imports; sys.exit(lint_imports(no_cache=True))"


def test_each_contract_breaks_on_a_wrong_import(tmp_path):
    shutil.copytree(ROOT / "osmt", tmp_path / "osmt", ignore=shutil.ignore_patterns("__pycache__", "*.js"))
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    with (tmp_path / "osmt" / "model" / "lp.py").open("a") as module:
        module.write("from streamlit import write\nimport numba\nfrom osmt.figures import theme\n")
    with (tmp_path / "osmt" / "features" / "game" / "rules.py").open("a") as module:
        module.write("from osmt.features.lab import plans\n")
    done = subprocess.run([sys.executable, "-c", LINT], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 1
    assert "osmt.features.game.rules -> osmt.features.lab.plans" in done.stdout
    for imported in ("streamlit", "numba", "osmt.figures.theme"):
        assert f"osmt.model.lp -> {imported}" in done.stdout
