"""Every example in the documentation runs, every link leads somewhere, and the public names are listed."""

import re
import runpy
import shlex
import sys
from pathlib import Path

import pytest

import osmt
from osmt.cli import main
from osmt.evaluation.catalogue import POLICIES
from osmt.formats.samples import sample_names
from osmt.shell.settings import KEYS

ROOT = Path(__file__).parents[1]
REFERENCE = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")


def examples(page):
    """(language, code) for each Python block and each `osmt` command that does not start a server."""
    text = page.read_text(encoding="utf-8")
    for language, code in re.findall(r"^```(\w*)\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        if language == "python":
            yield language, code
        elif language in ("sh", "bash", "shell", "console"):
            commands = re.findall(
                r"^(?:\$ )?(?:\S*/)?osmt +(?!app\b)([\w-].*)", code.replace("\\\n", ""), re.MULTILINE
            )
            yield from (("osmt", command) for command in commands)


MANUAL = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
PAGES = [page for page in MANUAL if any(examples(page))]
LINKING_PAGES = [*MANUAL, ROOT / "CHANGELOG.md", *ROOT.glob("examples/*/*.md")]


@pytest.fixture
def scratch_folder(tmp_path, monkeypatch):
    """Examples may write modules, import them and register policies."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    policies = set(POLICIES)
    yield tmp_path
    for name in set(POLICIES) - policies:
        del POLICIES[name]
    for module in tmp_path.glob("*.py"):
        sys.modules.pop(module.stem, None)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, scratch_folder):
    names = {}
    for language, code in examples(page):
        if language == "osmt":
            assert main(shlex.split(code, comments=True)) == 0, code
            continue
        # A block that opens with a file's name is that file.
        named = re.match(r"# (\w+\.py)\n", code)
        script = scratch_folder / (named[1] if named else "example.py")
        script.write_text(code, encoding="utf-8")
        names = runpy.run_path(str(script), names)


def test_reference_lists_exactly_the_public_names():
    rows = re.findall(r"^\| (`osmt\..*?) \|", REFERENCE, re.MULTILINE)
    assert sorted(re.findall(r"`osmt\.(\w+)", " ".join(rows))) == sorted(osmt.__all__)


@pytest.mark.parametrize("kind", ["instance", "solution", "result", "chances", "trace", "game", "review"])
def test_promised_attributes_exist(kind):
    shop = osmt.sample("shop")
    game = osmt.Game(shop)
    while not game.over:
        game.skip()
    value = {
        "game": game,
        "review": game.review(),
        "instance": shop,
        "solution": osmt.solve(shop),
        "result": osmt.simulate(shop, "plain", 10),
        "chances": osmt.chances(shop, "plain", 10),
        "trace": osmt.trace(shop, "plain"),
    }
    cells = re.findall(rf"^\| {kind} \| (.*?) \|", REFERENCE, re.MULTILINE)
    assert set() < set(re.findall(r"`(\w+)`", " ".join(cells))) <= set(dir(value[kind]))


def quoted_names(page):
    return set(re.findall(r"`([\w-]+)`", (ROOT / "docs" / page).read_text(encoding="utf-8")))


def test_every_key_of_an_address_is_listed():
    by_pattern = re.compile(r"(random_|own-|fixed-).*|.*-values")
    by_name = {name for name, key in KEYS.items() if key.page and not by_pattern.fullmatch(name)}
    assert by_name <= quoted_names("addresses.md")


def test_every_sample_is_listed():
    assert set(sample_names()) <= quoted_names("algorithms.md")


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.MULTILINE | re.DOTALL)


def anchors(page):
    """The anchors that GitHub gives to a page's headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", LINKING_PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_somewhere(page):
    broken = []
    for link in re.findall(r"\[[^\]]*\]\((?!https?:)([^)]+)\)", prose(page)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert not broken
