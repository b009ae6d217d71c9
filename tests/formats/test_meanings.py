"""A column's meaning is known, or it is asked."""

import shlex
from pathlib import Path

import pytest

import osmt
from osmt.formats import read
from osmt.formats.notices import Refusal
from osmt.formats.roles import ROLES, roles_named_by

FILES = Path(__file__).parent / "files"


def opened(text, **options):
    return read(text.replace(" / ", "\n").encode(), "a.csv", **options)


def asked(text, **options):
    with pytest.raises(Refusal) as caught:
        opened(text, **options)
    assert {fault.kind for fault in caught.value.faults} == {"question"}
    return caught.value


@pytest.mark.parametrize(
    ("name", "options", "value", "said"),
    [
        ("trade-headers.csv", {}, 8000, "'seats' the copies"),
        ("weight-in-kg.csv", {}, 20, "'weight (kg)' was not used"),
        ("arrival-probability.csv", {"rounds": 10}, 1250, "'arrival probability' the visits"),
        ("percent-in-words.csv", {}, 0.28, "0.8 is 0.8%"),
        ("log-with-two-prices.csv", {}, 5, "offer log"),
        ("margins.csv", {}, 230, "'Availability' gives each item's copies"),
        ("half-margins.csv", {}, 230, "Row 4 gives each buyer type's visits"),
        ("attribute-column.csv", {}, 116, "'type' was not used"),
        ("zero-stock.csv", {}, 30, "'desk' has no copies, and was left out"),
        ("names-with-spaces.tsv", {}, 25, "column 1 is the item"),
        ("short-cjk.csv", {}, 50, "cp932, which gives '椅子'"),
        ("periods.csv", {}, 2200, "order 'early', 'late'"),
        ("periods-repeated.csv", {}, 2400, "'demand' the visits"),
    ],
)
def test_files_whose_meaning_is_known(name, options, value, said):
    instance = osmt.load(FILES / name, **options)
    assert osmt.solve(instance).value == pytest.approx(value)
    assert said in " ".join(instance.notices)


@pytest.mark.parametrize(
    ("name", "labels", "value"),
    [
        ("unknown-numbers.csv", ["Reward (w): 'takings'"], 7),
        ("total-revenue.csv", ["It is the total"], 0.7),
        ("chance-of-refusal.csv", ["Every p is 1"], 30),
        ("euro-thousands.csv", ["The decimal mark is a comma"], 1075),
    ],
)
def test_one_answer_settles_each_question(name, labels, value):
    options = {"columns": {}}
    for label in labels:
        with pytest.raises(Refusal) as caught:
            osmt.load(FILES / name, **options)
        first = caught.value.faults[0]
        assert first.kind == "question"
        changes = dict(first.remedy.answers)[label]
        options |= {**changes, "columns": options["columns"] | changes.get("columns", {})}
    assert osmt.solve(osmt.load(FILES / name, **options)).value == pytest.approx(value)


def test_a_file_of_several_tables_is_refused():
    with pytest.raises(Refusal, match="several tables: row 6"):
        osmt.load(FILES / "sections.txt")


@pytest.mark.parametrize("header", ["stock levels", "Current stock", "units available", "Stock (units)"])
def test_headers_of_stock(header):
    assert opened(f"item,buyer,price,{header} / a,x,5,40").copies == {"a": 40}


@pytest.mark.parametrize(
    ("header", "cell", "role"),
    [
        ("rejection probability", 0.1, "p"),
        ("booking rate (%)", 30, "p"),
        ("weight (kg)", 2, "w"),
        ("shipping price", 2, "w"),
        ("sales", 250, "w"),
        ("safety stock", 2, "copies"),
        ("peak demand", 2, "rate"),
        ("rate (thousands)", 2, "rate"),
        ("item timeout (days)", 2, "offline_timeout"),
        ("cost [$]", 2, "w"),
    ],
)
def test_a_question_names_a_flag_that_settles_it(header, cell, role):
    given = ",".join(name for name in "pw" if name != role)
    text = f"item,buyer,{header},{given} / a,x,{cell}" + ",1" * len(given.split(","))
    [fault] = asked(text).faults
    assert repr(header) in fault.statement
    flags = [shlex.split(flag)[1].split("=") for flag in fault.remedy.flag.split(", or ")]
    assert [name for name, _ in flags] == [role, role]
    used, unused = (" ".join(opened(text, columns=dict([flag])).notices) for flag in flags)
    assert f"{header!r} the {ROLES[role].word}" in used
    assert f"{header!r} was not used" in unused


@pytest.mark.parametrize(
    "text",
    [
        "item,buyer,timestamp / a,x,0.5",
        ",item,buyer / 0,a,x / 1,b,x",
        "Unnamed: 0,item,buyer,order id,year / 0,a,x,77,2024",
        "item,buyer,colour / a,x,red",
        "1 7 978300760 / 1 8 978302109",
    ],
)
def test_what_is_known_to_be_something_else_is_not_asked_about(text):
    assert {edge[2:] for edge in opened(text).edges} == {(1, 1)}


def test_a_loose_header_is_rivalled_by_a_hint():
    assert "'rating' or 'wholesale price'" in str(asked("item,buyer,rating,wholesale price / a,x,4,30"))


def test_a_total_is_divided_among_the_successes_even_beside_a_chance():
    assert opened("ad,keyword,CTR,clicks,total revenue / a,x,0.1,50,200").edges == (("a", "x", 0.1, 4),)
    assert "or the total" in str(asked("ad,keyword,CTR,clicks,revenue / a,x,0.1,50,200"))


@pytest.mark.parametrize("column", ["w / a,x,1.200 / b,x,95", "w / a,x,1.234 / b,x,950", "stock / a,x,1.000"])
def test_what_may_be_thousands_is_asked(column):
    assert "could mean" in str(asked(f"item,buyer,{column}"))


@pytest.mark.parametrize(
    "text",
    [
        ",north,south,Angebot / van,4,6,20 / cart,3,1,50 / Bedarf,30,40,",
        ",north,south,Angebot / van,4,6,20 / cart,3,1,50 / Bedarf,30,40,70",
        ",north,south,Supply / van,4,6,20 / cart,3,1,50 / Bedarf,30,40,",
        ",van,cart,Demand / north,4,3,30 / south,6,1,40 / Angebot,20,50,",
    ],
)
def test_margins_under_any_name_are_asked_about(text):
    assert "--margins" in str(asked(text))
    instance = opened(text, margins=True)
    assert (instance.copies, osmt.solve(instance).value) == ({"van": 20, "cart": 50}, pytest.approx(230))


def test_a_matrix_may_only_look_as_if_it_had_margins():
    assert len(opened("item,x,y,z / a,4,6,2 / b,3,1,5 / c,3,4,", margins=False).edges) == 8
    assert len(opened("item,x,y,z / a,1,1,1 / b,1,0,1 / c,1,1,").edges) == 7


def test_no_header_has_two_roles_by_accident():
    assert all(list(roles_named_by(name))[:1] == [name] or name == "successes" for name in ROLES)
    assert not any(map(roles_named_by, ["uid", "rater", "", "chance of rain", "price index"]))


def test_a_chance_and_a_reward_with_no_header_are_asked_about():
    text = "lamp,student,0.5,12 / desk,student,0.25,45"
    assert "column 3 or column 4" in str(asked(text))
    edges = opened(text, columns={"p": 3, "w": 4}, swap_sides=True).edges
    assert edges == (("lamp", "student", 0.5, 12), ("desk", "student", 0.25, 45))
    stamped = opened("ann,lamp,0.5,1262304000 / bob,lamp,0.25,1262304060")
    assert [edge.w for edge in stamped.edges] == [0.5, 0.25]


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("buyer,lamp,desk / student,0.5,0.2 / family,0.25,0.3 / price,12,45", "row 'price'"),
        ("item,student,family / patience,1,2 / lamp,0.5,0.2 / desk,0.25,0.3", "row 'patience'"),
        (",student,family,Average / lamp,0.3,0.5,0.4 / desk,0.5,0.7,0.6", "column 'Average'"),
        ("item,student,family,cost / lamp,12,14,8 / desk,45,50,30", "column 'cost'"),
    ],
)
def test_a_quantity_in_a_matrix_is_a_vertex_only_if_the_user_says_so(text, line):
    assert f"The {line} is named like a quantity" in str(asked(text))
    assert len(opened(text, margins=False).edges) == 6


def test_a_matrix_may_have_a_blank_corner_and_one_column():
    assert opened(",lamp / student,0.3 / family,0.5").edges == (
        ("lamp", "student", 0.3, 1),
        ("lamp", "family", 0.5, 1),
    )


def test_fractions_are_not_taken_for_names_unless_the_user_says_so():
    text = "student,0.3 / family,0.5"
    assert "No column names the item" in str(asked(text))
    assert opened(text, columns={"online": 1, "offline": 2}).edges[0][:2] == ("0.3", "student")
