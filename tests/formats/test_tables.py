"""Tables as other programs write them: edge lists, matrices and offer logs."""

import io
import pickle

import numpy as np
import pandas as pd
import pytest

from osmt.formats import read
from osmt.support.errors import InstanceError

EDGES = (("lamp", "student", 0.5, 10), ("lamp", "family", 0.25, 12.5), ("oak desk", "family", 0.125, 1200))
FRAME = pd.DataFrame(EDGES, columns=["item", "buyer", "p", "w"])
CHANCES = {(u, v, p, 1) for u, v, p, _ in EDGES}
REWARDS = {(u, v, 1, w) for u, v, _, w in EDGES}


def from_text(text, **options):
    return read(text.encode(), "table", **options)


def said(instance):
    return " ".join(instance.notices)


@pytest.mark.parametrize(
    "text",
    [
        "% bip weighted\n% 3 2 2\n1 7 4.5\n1 8 3\n2 8 1\n",
        "# Nodes: 4 Edges: 3\n# FromNodeId\tToNodeId\tWeight\n1\t7\t4.5\n1\t8\t3\n2\t8\t1\n",
        "# user to item\n1  7  4.5\n1 8\t3 # checked\n#2 7 9\n2 8 1\n",
        "1::7::4.5::978300760\n1::8::3::978302109\n2::8::1::978301968\n",
        "1,7,4.5\n1,8,3\n2,8,1",
        ",,1,7,4.5\n,,1,8,3\n,,2,8,1\n",
        "userId,movieId,rating,timestamp\n1,7,4.5,9\n1,8,3,9\n2,8,1,9\n",
        "Source,Target,Type,Id,Weight\n1,7,Undirected,0,4.5\n1,8,Undirected,1,3\n2,8,Undirected,2,1\n",
        "worker,task,payoff\n7,1,4.5\n8,1,3\n8,2,1\n",
        "ad;keyword;bid\n7;1;4,5\n8;1;3\n8;2;1\n",
        '"","V1","V2","V3"\n"1",1,7,4.5\n"2",1,8,3\n"3",2,8,1\n',
        "[[1, 7, 4.5], [1, 8, 3], [2, 8, 1]]",
    ],
)
def test_research_edge_lists(text):
    instance = from_text(text)
    assert instance.edges == (("7", "1", 1, 4.5), ("8", "1", 1, 3), ("8", "2", 1, 1))
    assert instance.notices[0].startswith("Read as an edge list")
    assert from_text(text, swap_sides=True).edges[0] == ("1", "7", 1, 4.5)


@pytest.mark.parametrize(
    "text",
    [
        FRAME.to_csv(),
        FRAME.to_csv(sep=" ", index_label=False),
        FRAME.to_csv(sep=" ", index_label=False, quoting=2),  # as R's write.table
        FRAME.to_csv(sep=";", decimal=","),
        FRAME.to_json(orient="records", lines=True).replace("\n", "\r\n\r\n"),
        *(FRAME.to_json(orient=layout) for layout in ("split", "records", "index", "columns", "table")),
        str(FRAME.to_dict("list")).replace("'", '"'),
        f"```csv\n{FRAME.to_csv(index=False)}```\n",
        "|" + FRAME.to_csv(sep="|", index=False).replace("\n", "|\n|").replace("w|", "w|\n|:--|---|--:|--:|"),
    ],
)
def test_data_frames(text):
    assert from_text(text).edges == EDGES


def test_columns_beyond_the_third_are_asked_about_and_can_be_chosen():
    text = "1 7 4.5 0.5\n1 8 3 0.25\n2 8 1 1\n"
    with pytest.raises(InstanceError, match=r"may be in column 4.*--column p=#4"):
        from_text(text)
    assert "Column 4 was not used" in said(from_text(text, columns={"p": None}))
    assert from_text(text, columns={"p": 4, "w": None}).edges[0] == ("7", "1", 0.5, 1)


def test_visits_are_a_rate_only_if_they_belong_to_the_buyer_type():
    assert from_text("item,buyer,visits\na,x,3\nb,x,3\n").online[0].rate == 3
    assert "Column 'visits' was not used" in said(from_text("item,buyer,visits\na,x,3\nb,x,4\n"))


def test_a_doubtful_header_is_said_and_can_be_overruled():
    text = "anna,lamp\nbert,desk\n"
    assert len(from_text(text, header=False).edges) == 2
    assert "was read as the header" in said(from_text(text, columns={"online": 1, "offline": 2}))


@pytest.mark.parametrize(
    ("rows", "items"),
    [
        ("Total,x,5\nShell,x,7\nBP,x,9", ["Total", "Shell", "BP"]),
        ("a,x,5\nb,x,7\nTotal,x,12", ["a", "b"]),
        ("a,x,5\nb,x,7\nGrand Total,all,99", ["a", "b"]),
        ("#7,x,5\n3,x,7\nlamp,x,1", ["#7", "3", "lamp"]),
        ("#7,x,5\n3,x,7\n4,x,1\n5,x,1", ["3", "4", "5"]),
    ],
)
def test_a_name_is_told_from_a_total_or_a_comment(rows, items):
    instance = from_text(f"item,buyer,w\n{rows}\n")
    assert [item.id for item in instance.offline] == items
    assert instance.notices[1].startswith("Row ")


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        (FRAME.pivot(index="item", columns="buyer", values="p").to_csv(), CHANCES),
        (FRAME.pivot(index="buyer", columns="item", values="w").to_csv(), REWARDS),
        (FRAME.pivot_table("p", "item", "buyer", margins=True).to_csv(), CHANCES),
        (FRAME.pivot_table("w", "item", "buyer", "sum", margins=True, fill_value=0).to_csv(), REWARDS),
        ('"lamp" "oak desk"\n"student" 0.5 NA\n"family" 0.25 0.125\n', CHANCES),
        ("Sale,,,\n,Item,student,family\n,lamp,50%,25%\n,oak desk,-,12.5%\n", CHANCES),
        ("```\nitem \\ buyer,student,family\nlamp,10,12.5\n# sofa,1,1\noak desk,0,1200\n```", REWARDS),
        ("Sum of w,Column Labels,,\nRow Labels,lamp,oak desk,Grand Total\nstudent,10,,10\n"
         "family,12.5,1200,1212.5\nGrand Total,22.5,1200,1222.5\n", REWARDS),
    ],
)  # fmt: skip
def test_matrices(text, edges):
    instance = from_text(text)
    assert set(instance.edges) == edges
    assert (len(instance.offline), len(instance.online)) == (2, 2)
    assert instance.notices[0].startswith("Read as a matrix")


def test_a_bare_array_and_the_options_of_a_matrix():
    stream = io.StringIO()
    np.savetxt(stream, [[0, 0.5, 0], [0.1, 0, 0]])
    assert from_text(stream.getvalue()).edges == (("item 2", "type 1", 0.5, 1), ("item 1", "type 2", 0.1, 1))
    assert from_text(stream.getvalue(), cells="w", swap_sides=True).edges[0] == ("item 1", "type 2", 1, 0.5)
    assert from_text("3,0\n0,2\n", shape="matrix").arrays.w.tolist() == [3, 2]
    with pytest.raises(
        InstanceError, match=r"Row 3, column 'y': the chance \(p\) must be from 0 to 1, not 4"
    ):
        from_text("item,x,y\na,1,0\nb,0,4\n", cells="p")


@pytest.mark.parametrize("words", [(0, 1), ("no", "Yes"), ("FALSE", "TRUE")])
def test_a_log_gives_what_grouping_it_gives(words):
    random = np.random.default_rng(0)
    log = pd.DataFrame({"item": random.choice(list("abc"), 300), "segment": random.choice(list("xxxy"), 300)})
    log = log.assign(price=random.integers(100, 999, 300) / 100, sold=random.integers(0, 2, 300))
    instance = from_text(log.assign(sold=np.array(words)[log.sold]).to_csv())
    pairs = log.groupby(["item", "segment"], sort=False)
    assert [edge[:2] for edge in instance.edges] == list(pairs.size().index)
    assert instance.arrays.p == pytest.approx(pairs.sold.mean().to_numpy())
    takings = log.assign(paid=log.price * log.sold).groupby(["item", "segment"], sort=False).paid.mean()
    assert instance.arrays.p * instance.arrays.w == pytest.approx(takings.to_numpy())
    shares = log.segment.value_counts(normalize=True)
    assert {buyer.id: buyer.rate for buyer in instance.online} == pytest.approx((3 * shares).to_dict())
    assert instance.rounds == 3
    assert f"few offers (under 30): {(pairs.size() < 30).sum()} of 6" in said(instance)


@pytest.mark.parametrize("unsold", ["", "NA", "0"])
def test_a_log_that_prices_only_its_sales(unsold):
    instance = from_text(
        f"item,buyer,revenue,sold\na,x,4,1\na,x,{unsold},0\na,x,8,1\na,x,{unsold},0\n", rounds=5
    )
    assert (instance.edges, instance.online[0].rate) == ((("a", "x", 0.5, 6),), 5)


def test_what_makes_a_table_a_log():
    assert from_text("item,buyer,p,sold\na,x,0.5,1\nb,x,0.2,0\n").arrays.p.tolist() == [0.5, 0.2]
    text = "item,buyer,ok\na,x,1\na,x,0\n"
    with pytest.raises(InstanceError, match=r"Row 3.*repeated from row 2.*--shape log"):
        from_text(text)
    with pytest.raises(InstanceError, match=r"(?s)^There are 51 problems.*and 31 more"):
        from_text(text + "a,x,1\n" * 50)
    assert from_text(text, columns={"outcome": "ok"}).edges[0].p == 0.5
    for header in ("item,buyer,reward\n", "item,buyer,clicks\n", ""):
        assert from_text(f"{header}a,x,1\na,x,0\n", shape="log").edges[0][2:] == (0.5, 1)
    with pytest.raises(InstanceError, match=r"Row 4, column 'sold': the outcome must be .*, not 'maybe'"):
        from_text("item,buyer,sold\na,x,1\na,x,0\na,x,maybe\n")


def test_visits_give_the_rates_the_rounds_and_the_patience():
    text = "session,item,buyer,sold\ns1,a,x,0\ns1,b,x,0\ns1,c,x,1\ns2,a,x,1\ns2,a,y,1\n,a,y,0\n,b,y,1\n"
    instance = from_text(text)
    assert (instance.online, instance.rounds) == ((("x", 2, 3), ("y", 3, 1)), 5)
    assert "Rows 7 and 8 have no visit number" in " ".join(instance.notices)
    assert from_text(text, rounds=10).online == (("x", 4, 3), ("y", 6, 1))
    assert from_text(text, columns={"visit": None}).rounds == 3
    assert (
        from_text("visit,item,buyer,sold\n" + "".join(f"{n},a,x,{n % 2}\n" for n in range(10_001))).rounds
        == 10_000
    )


def test_tries_and_successes_give_the_chance_unless_it_has_a_column():
    def chances(header, **columns):
        return from_text(f"item,buyer,{header}\na,x,8,2,1\nb,x,0,0,0\n", columns=columns).arrays.p.tolist()

    assert chances("offers,sold,w") == chances("n,k,p", tries="n", successes="k") == [0.25, 0]
    assert chances("impressions,clicks,CTR") == [1, 0]
    assert chances("views,k,w") == chances("tries,successes,w", p=None) == [1, 1]
    for header, columns, cause in (
        ("successes,tries,w", {}, "Row 2, column 'successes': .* from 0 to the 2 tries, not 8"),
        ("impressions,clicks,conversions", {}, "could be in 'clicks' or 'conversions'"),
        ("n,k,w", {"tries": "n"}, "No column holds the successes"),
        ("tries,successes,p", {"tries": 3, "p": 5}, "not both"),
    ):
        with pytest.raises(InstanceError, match=cause):
            chances(header, **columns)


@pytest.mark.parametrize(("yes", "no"), [("X", ""), ("TRUE", "FALSE"), ("yes", "no"), ("✓", "-")])
def test_a_matrix_of_marks(yes, no):
    for corner in ("buyer", "", "name"):
        found = from_text(f"{corner},a,b\nnorth,{yes},{no}\nsouth,{yes},{yes}\n")
        assert found.edges == (("a", "north", 1, 1), ("a", "south", 1, 1), ("b", "south", 1, 1))
    with pytest.raises(InstanceError, match="Row 2, column 'a'"):
        from_text(f"buyer,a,b\nnorth,{yes},5\nsouth,3,4\n")


@pytest.mark.parametrize(
    ("first", "weight", "last", "skipped"),
    [
        ("7 4", "", "-1 -1", ["Row 1", "Row 6"]),
        ("3 3 4", "", "", ["Row 1"]),
        ("3 7 4", " 2", "-1 -1 -1", ["Row 1", "Row 6"]),
        ("9 4", " 2", "-1", ["Row 1", "Row 6"]),
        ("2 4", "", "", []),
        ("7 5", "", "", []),
        ("9 9 4", " 2", "", []),
    ],
)
def test_a_line_of_sizes_and_an_end_mark_are_no_edges(first, weight, last, skipped):
    text = "\n".join([first, *(pair + weight for pair in ("1 5", "1 6", "2 6", "3 7")), last])
    instance = from_text(text)
    assert len(instance.edges) == (4 if skipped else 5)
    assert [notice[:5] for notice in instance.notices if "skipped" in notice] == skipped


@pytest.mark.parametrize("text", ["cafe fern ivy\nhotel ivy palm\n", "1 4 5 6\n2 4\n3 5 6\n7 4 5\n"])
def test_an_adjacency_list_is_known_by_its_content(text):
    with pytest.raises(InstanceError, match="adjacency list"):
        from_text(text)


def test_faults_are_data_in_row_order_and_then_a_count():
    rows = (f"{'' if row % 2 else row},x,{'0.5' if row % 2 else '7'}\n" for row in range(2, 32))
    with pytest.raises(InstanceError, match=r"(?s)^There are 30 problems.*and 10 more\.$") as caught:
        from_text("item,buyer,p\n" + "".join(rows))
    faults = pickle.loads(pickle.dumps(caught.value)).faults
    assert [(fault.row, fault.column) for fault in faults] == [
        (row, 0 if row % 2 else 2) for row in range(2, 22)
    ]


def test_a_visit_number_in_wide_digits_or_as_an_error():
    log = "visit,buyer,item,sold\n1,a,mug,0\n{},a,cap,1\n"
    assert read(log.format("\uff11").encode(), "a").online == (("a", 1, 2),)
    with pytest.raises(InstanceError, match=r"Row 3, column 'visit': .*#REF!"):
        read(log.format("#REF!").encode(), "a")
