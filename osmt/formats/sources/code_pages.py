"""A guess at the Windows code page of text that is not UTF-8."""

import re

_NON_LATIN_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gbk", "cp949", "cp950"]
# Three bytes in a row that are not UTF-8, or Japanese, where every second byte may be ASCII.
_NON_LATIN_WORD = re.compile("[\udc80-\udcff]{3}|([\udc81-\udc9f].){3}")
# How the letters of Central Europe and Turkey look as cp1252, in places where no Western word has them.
_UNLIKE_WESTERN = re.compile(
    r"[ýðþÿ\ufffd]|[³¹¾£¥¯ªº][a-zó]|[a-z]¿|[a-ln-zóœ][³¹æ]\b|œ[^iu]|[ìù][a-z]|è[aiouáí]|ø[aiáí]|õ(?!e)|ã[b-df-np-rt-z]",
    re.IGNORECASE,
)
# Charset-normalizer tells scripts apart well, but these only from long texts. The first of equals wins.
_ALPHABETS = (
    ("cp1254", "âçğıİîöşûü"),  # Turkish
    ("cp1250", "ąćęłńóśźż"),  # Polish
    ("cp1250", "áäčďéěíĺľňóôŕřšťúůýž"),  # Czech and Slovak
    ("cp1250", "áéíóöőúüű"),  # Hungarian
    ("cp1250", "ăâîşţ"),  # Romanian
    ("cp1250", "čćđšž"),  # Croatian and Slovene
    ("cp1252", "áæðéíóöúýþ"),  # Icelandic
    ("cp1252", "àáâãäåæçèéêëìíîïñòóôõöøœßùúûüÿ"),
)


def guess_code_page(words: bytes, follows_utf8: bool) -> str:
    """From the words that are not ASCII. Latin text has accents here and there; other scripts, throughout."""
    if not follows_utf8 and (page := _other_latin_page(words)):
        return page
    if not _NON_LATIN_WORD.search(words.decode(errors="surrogateescape")):
        # A stray byte in UTF-8 is better reported by its line than allowed to garble every other name.
        return "utf-8" if follows_utf8 or not words.decode(errors="ignore").isascii() else "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(words, cp_isolation=_NON_LATIN_PAGES).best()
    return best.encoding if best else "cp1252"


def _other_latin_page(words: bytes) -> str | None:
    """For Latin text that makes no sense as cp1252: the page in which one language has its letters."""
    accents = re.sub(rb"[\0-\x7f]", b"", words)
    is_latin = 2 * len(re.findall(rb"[A-Za-z]", words)) >= len(accents) and not re.search(
        rb"[\x80-\xff]{5}", words
    )
    if not is_latin or not _UNLIKE_WESTERN.search(words.decode("cp1252", "replace")):
        return None

    def known(page: str, alphabet: str) -> int:
        return sum(map(f"{alphabet}{alphabet.upper()}€–—„“”’°".__contains__, accents.decode(page, "replace")))

    best = max(_ALPHABETS, key=lambda language: known(*language))
    return best[0] if best[0] != "cp1252" and known(*best) >= 0.8 * len(accents) else None
