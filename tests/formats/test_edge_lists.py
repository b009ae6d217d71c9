from xml.etree import ElementTree

import pytest

from osmt.formats import read, template
from osmt.model.instance import Instance
from osmt.model.validation import name_fault
from osmt.support.errors import InstanceError

CLEAN = "offline,online,p,w,rate,timeout\ncafé,NA,0.4,1200.5,2,2\n007,NA,0.971,4.737,2,2\n007,Zoë,1,3,1,\n"
EXPECTED = Instance(
    ["café", "007"],
    [("NA", 2, 2), ("Zoë", 1, None)],
    [("café", "NA", 0.4, 1200.5), ("007", "NA", 0.971, 4.737), ("007", "Zoë", 1, 3)],
    3,
    "shop",
)


def from_text(text, **options):
    return read(text.encode(), "shop.csv", **options)


def test_a_clean_file_needs_no_notice():
    assert from_text(CLEAN) == EXPECTED
    assert from_text(CLEAN).notices == ()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(encoding):
    instance = read(CLEAN.encode(encoding), "shop.CSV")
    assert instance == EXPECTED
    assert ("read as cp1252, which gives 'café'" in "".join(instance.notices)) == (encoding == "cp1252")


def test_other_code_pages_are_guessed_or_given():
    text = "item,buyer\nнастольная лампа,студент\nписьменный стол,учитель\n"
    assert read(text.encode("cp1251"), "a.csv").offline[0].id == "настольная лампа"
    given = read("item,buyer\nłóżko,gość\n".encode("cp1250"), "a.csv", encoding="cp1250")
    assert (given.offline[0].id, given.notices[1:]) == ("łóżko", ())


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1250", "łóżko gość"),
        ("cp1250", "książka stół krzesło"),
        ("cp1250", "čaj židle učitel pekařství"),
        ("cp1250", "květina důchodce"),
        ("cp1250", "cipő vevő kávé"),
        ("cp1250", "cămaşă preţ"),
        ("cp1254", "İstanbul kaşık müşteri"),
        ("cp1252", "maçã limões São"),
        ("cp1252", "Größe m³ £5 nº1 caffè"),
        ("cp1252", "þjónn brauð kæfa"),
    ],
)
def test_latin_code_pages_are_told_apart(page, names):
    text = "item,buyer\n" + "".join(f"{name},x\n" for name in names.split())
    assert [item.id for item in read(text.encode(page), "a.csv").offline] == names.split()


@pytest.mark.parametrize(
    ("page", "name"), [("cp1254", "öğrenci"), ("cp1252", "smørrebrød"), ("cp1252", "où")]
)
def test_a_guess_from_too_little_text_shows_itself_and_can_be_overruled(page, name):
    data = f"item,buyer\n{name},x\n".encode(page)
    guessed = read(data, "a.csv")
    assert f"which gives {guessed.offline[0].id!r}" in guessed.notices[1]
    assert read(data, "a.csv", encoding=page).offline[0].id == name


def test_a_name_holds_only_what_xml_can():
    for code in (*range(0x100), 0xD7FF, 0xD800, 0xDFFF, 0xE000, 0xFFFD, 0xFFFE, 0xFFFF, 0x10000, 0x10FFFF):
        try:
            is_xml = ElementTree.fromstring(f"<a>&#{code};</a>").text == chr(code)
        except ElementTree.ParseError:
            is_xml = False
        assert (name_fault("offline", f"a{chr(code)}") is None) == is_xml, hex(code)


def test_a_stray_byte_is_reported_by_line():
    with pytest.raises(InstanceError, match="Line 5 has a byte that is not utf-8"):
        read(CLEAN.encode() + b"caf\xe9,x,1,1,1,1\n", "a.csv", encoding="utf-8")


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\n\n,,,\n  \n"),
        CLEAN.replace("\n", ",\n"),
        CLEAN.replace("\n", ",note\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", ";"),
        "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace("0.4", "40%").replace("1200.5", '"$1,200.50"'),
        CLEAN.replace(
            "offline,online,p,w,rate,timeout", " Item ,BUYER_TYPE,Probability,Price ($),Arrivals,Patience"
        ),
        CLEAN.replace("4.737,2,2", "4.737,,"),
        CLEAN.replace("3,1,", "3,1,no limit"),
        CLEAN.replace("é", "e\u0301"),
        "Spring sale, draft\nItem,lamp\n\n" + CLEAN,
        CLEAN + "Total,,2.371,1208.237\n",
    ],
)
def test_files_as_people_save_them(text):
    assert from_text(text) == EXPECTED


@pytest.mark.parametrize(
    ("rows", "decimal", "weight"),
    [
        ("item,buyer,w\na,x,4.737", None, 4.737),
        ("item\tbuyer\tw\na\tx\t4.737", None, 4.737),
        ("item;buyer;w\na;x;4,737", None, 4.737),
        ("item;buyer;w;p\na;x;1.200;0,5", None, 1200),
        ('item,buyer,w,p\na,x,"1,200",0.5', None, 1200),
        ("item;buyer;w\na;x;1.200", ",", 1200),
        ("item;buyer;w\na;x;1.200", ".", 1.2),
    ],
)
def test_context_settles_three_digits_after_a_mark(rows, decimal, weight):
    assert from_text(rows, decimal=decimal).edges[0].w == weight


def test_a_percent_header():
    assert from_text("item,buyer,Chance (%)\na,x,40\nb,x,1").arrays.p.tolist() == [0.4, 0.01]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("b,x,1.5,1,1,1,1", "column 'chance': the chance (p) must be from 0 to 1, not 1.5"),
        ("b,x,,1,1,1,1", "column 'chance': the chance (p) is empty"),
        ("b,x,1,-2,1,1,1", "column 'price': the reward (w) cannot be negative"),
        ("b,x,1,inf,1,1,1", "column 'price': the reward (w) must be a finite number"),
        ("b,x,1,1e999,1,1,1", "column 'price': the reward (w) must be a finite number"),
        ('b,x,1,"1,200",1,1,1', "column 'price': '1,200' could mean 1.2 or 1200"),
        ("a,x,1,1,1,1,1", "column 'buyer': the edge between 'a' and 'x' is repeated"),
        ("b,x,1,1,2,1,1", "column 'rate': 'x' has 2 here and 1 in row 3, and can have only one value"),
        ("b,y,1,1,,1,1", "column 'rate': no row gives the visits (rate) of 'y'"),
        ("b,y,1,1,-1,1,1", "column 'rate': the visits (rate) cannot be negative"),
        ("b,y,1,1,1,1.5,1", "column 'patience': the patience (timeout) must be a whole number"),
        ("b,x,1,1,1,1,0", "column 'item timeout': the item timeout must be a whole number"),
        (",x,1,1,1,1,1", "column 'item': the item needs a name"),
        ("b\0,x,1,1,1,1,1", "column 'item': a name cannot hold control characters"),
        ("b,x,0,4,1,1,1,1", "has 8 cells, but the header has 7"),
        ('"b,x,1,1,1,1,1\nc,x,1,1,1,1,1', "opens with a quote"),
    ],
)
def test_faults_are_placed_in_the_files_own_terms(row, message):
    with pytest.raises(InstanceError) as caught:
        from_text(f"Title\nitem,buyer,chance,price,rate,patience,item timeout\na,x,1,1,1,1,1\n\n{row}\n")
    assert str(caught.value).startswith("Row 5")
    assert message in str(caught.value)


def test_unknown_columns_can_be_chosen():
    text = "Liste\nWare;Kunde;p;Preis\nLampe;Gast;0,4;12\n"
    with pytest.raises(InstanceError, match=r"--column offline=HEADER.*'Ware', 'Kunde', 'p', 'Preis'"):
        from_text(text)
    chosen = from_text(text, columns={"offline": "Ware", "online": "kunde", "w": "Preis", "p": None})
    assert chosen.edges == (("Lampe", "Gast", 1, 12),)


@pytest.mark.parametrize(
    ("header", "columns", "message"),
    [
        ("item,buyer,price,profit", {}, "could be in 'price' or 'profit'"),
        ("item,buyer,p,p", {}, "could be in 'p' .#3. or 'p' .#4."),
        ("item,buyer,p,w", {"w": "cost"}, "No column is headed 'cost'"),
        ("item,buyer,p,w", {"w": "p", "p": "p"}, "chosen for two fields"),
        ("item,buyer,p,w", {"cost": "w"}, "There is no field 'cost'"),
    ],
)
def test_unclear_columns_are_not_guessed(header, columns, message):
    with pytest.raises(InstanceError, match=message):
        from_text(f"{header}\na,x,1,1\n", columns=columns)


def test_look_alike_names_are_pointed_out():
    assert "'Lamp' and 'lamp' look alike" in from_text("item,buyer\nLamp,x\nlamp,x\n").notices[1]


def test_rounds():
    text = "item,buyer,rate\na,x,20000\n"
    with pytest.raises(InstanceError, match=r"add up to 20,000.*--rounds"):
        from_text(text)
    assert from_text(text, rounds=7).rounds == 7
    assert from_text("item,buyer,rate\na,x,0.2\n").rounds == 1


def test_the_template_loads_cleanly():
    instance = read(template(), "template.csv")
    assert (len(instance.edges), instance.notices) == (4, ())
