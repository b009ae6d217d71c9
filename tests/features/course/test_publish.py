"""`osmt publish` and `--lessons`: the files that are written, and a teacher's mistakes."""

import json
import re
import shutil
from pathlib import Path

import pytest

import osmt
from osmt.cli import main
from osmt.features.course import parts
from osmt.features.course import site as publishing
from osmt.features.course.facts import FIELDS, Facts
from osmt.features.course.lessons import lessons, part_at
from osmt.features.course.routes import routes, stops
from osmt.features.course.scenes import SCENES

DOCS = (Path(__file__).parents[3] / "docs" / "course.md").read_text(encoding="utf-8")
HEAD = 'title = "T"\nsummary = "S"\n'
WORDS = 'text = "t"\nquestion = "q"\nanswer = "a"\n'
PART = f'[[part]]\nsample = "violin"\n{WORDS}'


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def delivered(site, name):
    text = (site / "course" / f"{name}.js").read_text(encoding="utf-8")
    return json.loads(text[text.index("(") + 1 : text.rindex(");")])


def test_the_site_is_small_and_has_every_part_and_fifty_deals(site):
    assert sum(map(len, contents(site).values())) < 3_000_000
    for lesson, number in stops():
        served = json.loads(json.dumps(parts.content(part_at(lesson, number))))
        assert delivered(site, f"part-{lesson}-{number}") == served
    scene = delivered(site, "part-probing-1")["scene"]
    assert len({str((scene["table"] | own)["buyers"]) for _, own in scene["deals"]}) >= 50


def test_publishing_again_replaces_and_removes_only_its_own_files(site, tmp_path, own_folder):
    folder = shutil.copytree(site, tmp_path / "site")
    theirs = {"notes.txt": b"mine", "course/part-old-1.js": b"// mine", "course/extra.css": b""}
    for name, content in theirs.items():
        (folder / name).write_bytes(content)
    shutil.copy(folder / "course/part-greedy-1.js", folder / "course/kept-copy.js")
    before = contents(folder)
    (own_folder / "extra.toml").write_text(HEAD + PART)
    assert main(["publish", "-o", str(folder), "--lessons", str(own_folder)]) == 0
    assert contents(folder).keys() - before.keys() == {str(Path("course/part-extra-1.js"))}
    del lessons()["extra"]
    publishing.publish(folder, lessons())
    assert contents(folder) == before


@pytest.mark.parametrize("name", ["index.html", "course/part-limits-2.js"])
@pytest.mark.parametrize("change", ["edited", "foreign", "link"])
def test_a_file_in_the_way_stops_publishing_before_anything_is_written(site, tmp_path, name, change, capsys):
    folder = shutil.copytree(site, tmp_path / "site")
    (folder / "course/home.js").unlink()
    path = folder / name
    if change == "link":
        path.symlink_to(path.rename(tmp_path / "elsewhere"))
    else:
        path.write_bytes(b" " + path.read_bytes() * (change == "edited"))
    before = contents(tmp_path)
    assert main(["publish", "-o", str(folder)]) != 0
    assert f"{path} was not written by osmt publish" in capsys.readouterr().err
    assert contents(tmp_path) == before


def test_an_output_that_is_a_file_is_explained(tmp_path, capsys):
    (tmp_path / "site").write_text("mine")
    assert main(["publish", "-o", str(tmp_path / "site")]) != 0
    assert "Cannot write" in capsys.readouterr().err and (tmp_path / "site").read_text() == "mine"


def test_publishing_prints_how_a_lessons_file_was_read(own_folder, capsys):
    (own_folder / "stock.csv").write_text("item,buyer,price,stock\nlamp,x,5,1\ndesk,x,9,0\n")
    (own_folder / "extra.toml").write_text(HEAD + re.sub(r"sample = .*", "instance = 'stock.csv'", PART))
    assert main(["publish", "-o", str(own_folder / "site"), "--lessons", str(own_folder)]) == 0
    assert "extra.toml, part 1: 'desk' has no copies, and was left out." in capsys.readouterr().err


def test_the_documented_lesson_works_and_the_page_names_every_lesson_scene_and_field(own_folder):
    (own_folder / "1-prices.toml").write_text(re.search(r"```toml\n(.*?)```", DOCS, re.DOTALL)[1], "utf-8")
    named = {name for name, kind in SCENES.items() if kind.options is not None}
    assert {*lessons(), *named, *FIELDS} <= set(re.findall(r"`([\w-]+)", DOCS))
    parts.add_lessons(own_folder)
    greedy, priced = map(float, re.findall(r"0\.\d+", parts.content(part_at("prices", 1))["answer"]))
    assert 0.5 < greedy < priced < 1
    assert routes()["further"].stops[-2:] == [("prices", 1), ("prices", 2)]


def test_a_lesson_may_name_an_instance_beside_it_and_replace_a_built_in_one(own_folder):
    (own_folder / "stall.csv").write_text("item,buyer,p,w\npear,Ann,0.5,8\n")
    text = f'{HEAD}further = false\n[[part]]\ninstance = "stall.csv"\n{WORDS}'
    (own_folder / "greedy.toml").write_text("\ufeff" + text.replace('"t"', '"{lp.value:g} {{x}}"'), "utf-8")
    parts.add_lessons(own_folder)
    assert parts.content(part_at("greedy", 1))["story"] == "4 {x}"
    assert routes()["class"].lesson_names[:3] == ["probing", "greedy", "yardstick"]


@pytest.mark.parametrize(
    "page", ["learn", "home", "instance", "lp", "step", "compare", "lab", "theory", "black_box", "play"]
)
def test_a_part_may_be_about_any_page(own_folder, page):
    (own_folder / "a.toml").write_text(f'{HEAD}{PART}page = "{page}"')
    parts.add_lessons(own_folder)
    assert "sample=violin" in parts.content(part_at("a", 1))["inApp"]


def second(extra="", sample="violin", text="t"):
    words = WORDS.replace('"t"', repr(text))
    return f'{HEAD}{PART}[[part]]\nsample = "{sample}"\n{words}{extra}'


@pytest.mark.parametrize(
    ("toml", "place", "cause"),
    [
        ("title = ", "", "cannot be read as TOML"),
        (HEAD, "", "needs the key 'part'"),
        (HEAD + "minutes = '3'\n" + PART, "", "'minutes' must be a whole number"),
        (second("anser = 'a'"), ", part 2", "no key 'anser'"),
        (second(sample="viola"), ", part 2", "viola"),
        (second("instance = 'a.json'"), ", part 2", "not both"),
        (f"{HEAD}[[part]]\ninstance = 'gone.json'\n{WORDS}", ", part 1", "gone.json"),
        (f"{HEAD}[[part]]\ninstance = '../outside.json'\n{WORDS}", ", part 1", "in the lesson's folder"),
        (second("page = 'shop'"), ", part 2", "no page 'shop'"),
        (second("settings = { run = 3 }"), ", part 2", "must be text"),
        (second("settings = { policy = 'os:getcwd' }"), ", part 2", "'policy'"),
        (second("settings = { polcy = 'greedy' }"), ", part 2", "no setting 'polcy'"),
        (second("choices = [{ text = 'a' }]"), ", part 2", "Exactly one"),
        (second("guess = { value = '{lp.value:.0f}', range = [0, 1] }"), ", part 2", "range"),
        (second("guess = { value = '{instance.name}', range = [0, 1] }"), ", part 2", "plain number"),
        (second("scene = { name = 'pie' }"), ", part 2", "no scene 'pie'"),
        (second("scene = { name = 'bars' }"), ", part 2", "needs the key 'rows'"),
        (second("scene = { name = 'bars', rows = [{ policy = 'best' }] }"), ", part 2", "no policy"),
        (second("scene = { name = 'pile', policies = { greedy = 'G' } }"), ", part 2", "one item"),
        (second("scene = { name = 'proof', edge = 3 }"), ", part 2", "plans no probe"),
        (second("scene = { name = 'proof', edge = 9 }"), ", part 2", "from 0 to 3"),
        (second("scene = { name = 'rounding', g = { a = 2 }, patience = 1 }"), ", part 2", "at most 1"),
        (second("page = 'play'", "southern-women"), ", part 2", "too many positions"),
        (second(text="a { b"), ", part 2", "brace is unpaired"),
        (second(text="{lp.valu}"), ", part 2", "no 'valu'"),
        (second(text="{share[7]}"), ", part 2", "no entry [7]"),
        (second(text="{result[greedy].guarantee:.3f}"), ", part 2", "no value here"),
        (second(text="{instance.name:.2f}"), ", part 2", "cannot take the format"),
    ],
    ids=lambda value: value[-24:],
)
def test_a_mistake_gives_the_file_the_part_and_the_cause(own_folder, toml, place, cause, capsys):
    osmt.save(osmt.sample("violin"), own_folder.parent / "outside.json")
    (own_folder / "1-mine.toml").write_text(toml, "utf-8")
    for command in (["publish", "-o", str(own_folder / "site")], ["app", "--no-browser"]):
        assert main([*command, "--lessons", str(own_folder)]) != 0
        message = capsys.readouterr().err
        assert f"1-mine.toml{place}: " in message and cause in message
    assert "mine" not in lessons() and not (own_folder / "site").exists()


@pytest.mark.parametrize(
    "field",
    [
        *("instance.__class__", "instance.arrays", "instance.edges[0]._asdict", "instance.name.upper"),
        *("lp.instance", "result[plain].about", "result[os:getcwd].mean", "result._find", "fill", "0", ""),
        *("lp", "lp!r", "lp.value:999999999", "lp.value:{lp.value}", "hard[9999].ratio", "share.T"),
    ],
)
def test_fields_reach_only_the_documented_facts(field):
    with pytest.raises(osmt.InstanceError):
        Facts(osmt.sample("violin")).fill(f"{{{field}}}")


def test_an_instance_with_nothing_to_earn_gives_every_field_a_value_or_a_message():
    facts = Facts(osmt.Instance(["a"], ["b"], [], 1))
    fields = ("share[0]", "dearest.dual", "gain", "worst[plain].share", "covariance[attn2][2]", "reach[0]")
    said = []
    for field in (*fields, "together[attn2]", "unsold[plain]", "result[attn3].mean"):
        try:
            said.append(facts.fill(f"{{{field}:.0f}}"))
        except osmt.InstanceError as error:
            assert field in str(error)
    assert said[-2:] == ["1", "0"]
