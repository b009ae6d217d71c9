import pytest

from osmt.formats import parse_number


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0.4", 0.4),
        ("0,4", 0.4),
        (" .4 ", 0.4),
        ("7%", 0.07),
        ("12,5 %", 0.125),
        ("$1,200.50", 1200.5),
        ("$1,200", 1200),
        ("1.200,50 €", 1200.5),
        ("1\u00a0200,5", 1200.5),
        ("1'200", 1200),
        ("4.737", 4.737),
        ("0,971", 0.971),
        ("12,34,567", 1234567),
        ("1E-3", 0.001),
        ("−2", -2),
        ("-$2", -2),
        ("１２", 12),
    ],
)
def test_numbers_as_typed(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize(
    "text", ["", ".", "nan", "inf", "1e999", "1_0", "1.2.3", "1 2", "--1", "10²", "1,200"]
)
def test_what_is_not_one_number(text):
    with pytest.raises(ValueError, match=r"not a number|could mean 1\.2 or 1200"):
        parse_number(text)
