"""Tell a legacy code page by which reading of the bytes looks most like some language."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

_WESTERN = "cp1252 iso8859-15 mac-roman"
_CENTRAL = "cp1250 iso8859-2 mac-latin2"
_BALTIC = "cp1257 iso8859-13 iso8859-4 mac-latin2"
_CYRILLIC = "cp1251 mac-cyrillic iso8859-5 koi8-u cp866"
_ROMANIAN = "cp1250 iso8859-16 mac-romanian"
_RARE_CYRILLIC = "ыьгзбчйхжшюцщэфъёєїґўђћџљњѓќѕ"
# Each language's pages, Windows's first; its common letters beyond ASCII; and its rare ones.
_LANGUAGES = {
    "en": (_WESTERN, "é", "àáâãäåæçèêëíîïñóôõöøùúûüœß"),
    "de": (_WESTERN, "äöüß", "éèà"),
    "fr": (_WESTERN, "éèàêçôùîûâœ", "ëïüÿæ"),
    "es gl eu": (_WESTERN, "áéíóúñ", "üªº"),
    "ca": (_WESTERN, "àèéíòóúç", "ïü·"),
    "pt": (_WESTERN, "ãçáéêíóõú", "àâôüªº"),
    "it": (_WESTERN, "àèéìòù", "óî"),
    "nl af": (_WESTERN, "ëéï", "èêöüáóôû"),
    "sv fi da nb no": (_WESTERN, "åäöæø", "éüšž"),
    "is fo": ("cp1252 mac-iceland", "áðéíóúýþæö", "ø"),
    "pl": (_CENTRAL, "ąćęłńóśźż", ""),
    "cs sk": (_CENTRAL, "áčéěíňřšťúůýžľô", "ďóäĺŕ"),
    "hu": (_CENTRAL, "áéíóöőúüű", ""),
    "hr sl bs sr": (f"{_CENTRAL} mac-croatian", "čćđšž", ""),
    "ro": (_ROMANIAN, "ăâîșțşţ", ""),
    "tr az": ("cp1254 iso8859-9 mac-turkish", "çğıöşüİ", "âîû"),
    "lt": (_BALTIC, "ąčęėįšųūž", ""),
    "lv": (_BALTIC, "āčēģīķļņšūž", ""),
    "et": (f"{_BALTIC} iso8859-15 mac-roman", "äöõü", "šž"),
    "ru uk be bg mk sr": (_CYRILLIC, "оеаинтсрвлкмдпуяіј", _RARE_CYRILLIC),
    "el": ("cp1253 iso8859-7 mac-greek", "αοετινσρπκμυηλςάέίόή", "ωδγχθφβξζψύώϊϋΐΰ"),
    "he": ("cp1255 iso8859-8", "יוהלמארתבשנםע", "דכחקפסגןטצזךףץ"),
    "ar fa ur": ("cp1256 iso8859-6", "اليمونهرتبعدكة", "سفقأحجشصطخإىذثضزغئءظآؤپچژگک،؟؛"),
    "zh cmn yue": ("gb18030 cp950", "", ""),
    "ja": ("cp932 euc-jp", "", ""),
    "ko": ("cp949", "", ""),
}
# National standards put the everyday characters first: between these codes.
_EVERYDAY = {
    "gb18030": ("gb2312", b"\xb0\xa1", b"\xd7\xf9"),
    "cp950": ("big5", b"\xa4\x40", b"\xc6\x7e"),
    "cp932": ("euc-jp", b"\xb0\xa1", b"\xcf\xd3"),
    "euc-jp": ("euc-jp", b"\xb0\xa1", b"\xcf\xd3"),
    "cp949": ("euc-kr", b"\xb0\xa1", b"\xc8\xfe"),
}
_WIDE_SIGNS = "，。、！？：；“”‘’（）…—「」『』《》\u3000"
# Signs, where each is in its place; and how telling that is.
_SIGNS = re.compile(
    r"(?P<sure>(?<=\w)’(?=(?:[stdm]|ll|re|ve)\b)|(?<!\w)[“‘„‚«»¿¡”](?=\w)|(?<!\w)[–—](?!\w)"
    r"|(?<=[.,!?…])[”“’»«]|…(?!\w)|[€£¥](?=\d)|(?<=\d)[€°½¼¾])"
    r"|(?P<likely>(?<=\w)’(?=[aeiouhyé])|(?<=\w)[”“’‘»«](?!\w)|(?<=\w\w)[–—…](?=\w\w|I)"
    r"|(?<=\d)[–×]|[–—](?!\w)|(?<!\w)[–—«»€£°§©®™•·](?!\w)|\xa0|(?<=\w)[®™])"
)
_SIGN_SCORES = {"sure": 1.2, "likely": 0.7}
COMMON, RARE, STRANGE = 1.0, 0.4, -2.0  # For each byte.
USUAL_PAGE = 0.3  # A tie goes to Windows's page.
SAMPLE_WORDS, SAMPLE_LETTERS = 300, 3000


@dataclass(frozen=True)
class EncodingGuess:
    """The likeliest code page, and the `rivals` that read the bytes differently and as well."""

    encoding: str
    is_likely: bool
    rivals: tuple[str, ...]


def names() -> list[str]:
    return sorted({page for pages, _, _ in _LANGUAGES.values() for page in pages.split()})


def guess_encoding(data: bytes, language: str | None) -> EncodingGuess:
    base = re.split("[-_]", (language or "").lower())[0]
    rows = [row for tags, row in _LANGUAGES.items() if base in tags.split()]
    start = max(data.rfind(b"\n", 0, _first_high(data)), 0)
    words = [word for word in data[start : start + (1 << 20)].split() if not word.isascii()]
    sample = b" ".join(words[:SAMPLE_WORDS])
    count = max(sum(byte > 127 for byte in sample[:SAMPLE_LETTERS]), 1)
    best: dict[str, tuple[float, str]] = {}
    for score, page, text in _decodings(sample, rows):
        best[text] = max(best.get(text, (score, page)), (score, page), key=lambda pair: pair[0])
    (top, page), *others = sorted(best.values(), key=lambda pair: -pair[0]) or [(-1.0, "cp1252")]
    # With no language, another writing system must lose clearly.
    lead = 0.05 if rows or _is_latin(sample, page) else max(1, 0.08 * count)
    rivals = tuple(other for score, other in others if top - score < lead)
    return EncodingGuess(page, top > 0, rivals)


def _first_high(data: bytes) -> int:
    found = re.search(rb"[\x80-\xff]", data)
    return found.start() if found else 0


def _is_latin(sample: bytes, page: str) -> bool:
    return not re.search("[\u0370-\u1fff\u3000-\uffef]", sample.decode(page, "ignore"))


def _decodings(sample: bytes, rows: list[tuple[str, str, str]]) -> Iterator[tuple[float, str, str]]:
    for pages, common, rare in rows or _LANGUAGES.values():
        for rank, page in enumerate(pages.split()):
            try:
                text = sample.decode(page)[:SAMPLE_LETTERS]
            except UnicodeDecodeError:
                continue
            score = (
                _score_double_byte(text, page)
                if page in _EVERYDAY
                else _score_single_byte(text, common, rare)
            )
            is_usual = not rank and bool(rows or page == "cp1252")
            if not rows and page not in ("cp1252", *_EVERYDAY) and _is_latin(sample, page):
                score -= 0.35 * abs(score)  # Unless told otherwise, Latin letters are English.
            yield score + USUAL_PAGE * is_usual, page, text


def _score_single_byte(text: str, common: str, rare: str) -> float:
    signs = {match.start(): _SIGN_SCORES[match.lastgroup or ""] for match in _SIGNS.finditer(text)}
    is_latin, total = common[0] < "\u0370", 0.0
    for match in re.finditer(r"[^\x00-\x7f]", text):
        at, letter = match.start(), match[0]
        before, after = text[max(at - 1, 0) : at], text[at + 1 : at + 2]
        small = letter if letter in common else letter.lower()
        if small not in common + rare:
            total += signs.get(at, STRANGE)
            continue
        total += (COMMON if small in common else RARE) - (
            0.15 if is_latin else 0.03
        ) * letter.isupper()
        is_odd = (letter.isupper() and before.islower()) or (letter.islower() and after.isupper())
        if is_latin:
            is_odd |= bool(re.fullmatch(r"[^\W\x00-\x7f]{3}", before + letter + after))
            total -= 0.7 * (not (before + after).strip() and small not in "àèéåíá")
        else:
            is_odd |= bool(re.search("[A-Za-z]", before + after))
            is_odd |= letter in "ςםןךףץ" and after.isalpha()  # These only end a word.
        total += STRANGE * is_odd
    return total


def _score_double_byte(text: str, page: str) -> float:
    """Score how much a text looks like everyday Chinese, Japanese or Korean."""
    standard, first, last = _EVERYDAY[page]
    total = -1.5 * len(re.findall(r"[\u4e00-\u9fff] (?=[\u4e00-\u9fff])", text))
    total -= 1.5 * len(re.findall(r"[\uac00-\ud7a3]{7}|[A-Za-z][\u3400-\ud7a3](?![^ -~])", text))
    for letter in re.findall(r"[^\x00-\x7f]", text):
        is_kana = standard == "euc-jp" and "\u3041" <= letter <= "\u30fc"
        if letter in _WIDE_SIGNS or is_kana or letter >= "\U0001f300":
            total += 2.4
        elif page == "gb18030" and letter < "\u2100":  # It can hold any letter.
            total += 2 * RARE
        else:
            is_everyday = first <= letter.encode(standard, "ignore") <= last
            total += 2 * COMMON if is_everyday else -0.5 * (page != "gb18030")
    return total
