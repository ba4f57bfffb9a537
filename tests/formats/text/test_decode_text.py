"""Text as people save it and type it."""

import unicodedata

import pytest

from facetalk_addon import FaceTalkWarning, InputError, perform, read_script
from facetalk_addon.errors import collect_warnings
from facetalk_addon.script.parse import parse
from tests.formats import samples
from tests.support import facetalk

TEXT = "Zoë’s café is “open”."
WESTERN, CENTRAL = "cp1252 iso8859-15 mac-roman", "cp1250 iso8859-2 mac-latin2"
CYRILLIC = "cp1251 mac-cyrillic iso8859-5 koi8-r cp866"
LINES = [
    ("en", WESTERN, TEXT),
    ("en", WESTERN, "I don’t know—do you? It’s £5… “Really”"),
    ("en", WESTERN, "A naïve résumé."),
    ("de", WESTERN, "Schöne Grüße aus Köln, für 5 €."),
    ("de", WESTERN, "„Ärger“, sagte er – müde."),
    ("de", WESTERN, "für"),
    ("fr", WESTERN, "Où est l’été ? « Déjà », ma sœur."),
    ("fr", WESTERN, "Ça va très bien, ma sœur."),
    ("es", WESTERN, "¿Dónde está el baño? Aquí, un día."),
    ("es", WESTERN, "Una canción."),
    ("pt", WESTERN, "Não, você é irmã."),
    ("it", WESTERN, "Perché è così?"),
    ("sv", WESTERN, "Det är så gött."),
    ("pl", CENTRAL, "Zażółć gęślą jaźń."),
    ("cs", CENTRAL, "Příliš žluťoučký kůň."),
    ("hu", CENTRAL, "Árvíztűrő tükörfúrógép."),
    ("tr", "cp1254 iso8859-9 mac-turkish", "Günaydın, nasılsın? Sağ ol, kardeş."),
    ("lt", "cp1257 iso8859-13", "Ačiū, aš žinau."),
    ("ru", CYRILLIC, "Привет, как дела? Я дома."),
    ("ru", CYRILLIC, "ЭТО ОЧЕНЬ ВАЖНО ДЛЯ НАС"),
    ("uk", "cp1251 iso8859-5 koi8-u", "Дякую, це її пісня."),
    ("el", "cp1253 iso8859-7 mac-greek", "Καλημέρα σας. Άλλο τι κάνετε;"),
    ("he", "cp1255 iso8859-8", "שלום לכם, מה שלומך היום?"),
    ("ar", "cp1256 iso8859-6", "مرحبا بكم في العالم"),
    ("zh", "gb18030", "你好，今天天气很好。😀"),
    ("zh", "big5", "你好，今天天氣很好。"),
    ("ja", "cp932 euc-jp", "こんにちは、げんきですか。"),
    ("ko", "cp949", "안녕하세요, 오늘 날씨가 좋아요."),
]
SAVED = [
    (language, page, text)
    for language, pages, text in LINES
    for page in pages.split()
    if text.encode(page, "replace").decode(page) == text
]


@pytest.fixture
def file(tmp_path):
    return tmp_path / "line.txt"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
@pytest.mark.parametrize("text", [TEXT, "Καλημέρα"])
def test_unicode_in_any_form(file, encoding, text):
    file.write_bytes(text.encode(encoding))
    assert read_script(file) == text


def test_the_pages_of_the_scripts_language_are_told_apart_and_reported(file):
    for language, page, text in SAVED:
        file.write_bytes(text.encode(page))
        with pytest.warns(FaceTalkWarning, match="not in UTF-8"):
            assert read_script(file, language=language) == text, page


def test_with_no_language_a_page_is_right_or_the_message_names_the_option(file):
    right = 0
    for language, page, text in SAVED:
        file.write_bytes(text.encode(page))
        try:
            with collect_warnings():
                found = read_script(file)
        except InputError as error:
            assert "--language or --encoding" in str(error)
            continue
        # Latin letters are then read as English, for which one accent is as good as another.
        assert found == text or (language != "en" and max(found) < "\u2100" and "a" in found), page
        right += found == text
    assert right > 0.8 * len(SAVED)


def test_what_is_ambiguous_is_settled_by_the_option(file):
    file.write_bytes("安保".encode("gb18030"))
    refused = facetalk("animate", "--script", file, "-o", file.with_suffix(".json"))
    assert (refused.returncode, "--encoding" in refused.stderr) == (2, True)
    assert read_script(file, encoding="GB18030") == "安保"
    with pytest.raises(InputError, match="no known encoding"):
        read_script(file, encoding="klingon")


def test_xml_is_read_as_it_declares(file):
    text = '<?xml version="1.0" encoding="ISO-8859-7"?><speak>Γειά</speak>'
    file.write_bytes(text.encode("iso-8859-7"))
    assert read_script(file) == text


@pytest.mark.parametrize("data", [b"PK\x03\x04 a zip", b"{\\rtf1 hello}"])
def test_what_is_no_text_is_refused(file, data):
    file.write_bytes(data)
    with pytest.raises(InputError, match="UTF-8"):
        read_script(file)


def test_one_stray_byte_does_not_garble_the_rest(file):
    file.write_bytes(TEXT.encode() + b"\nand \xff more")
    with pytest.raises(InputError, match="line 2"):
        read_script(file)


def test_a_file_that_is_not_what_its_name_says_is_not_read_aloud(tmp_path):
    (tmp_path / "a.CSV").write_text("name,age\nBo,7\n")
    with pytest.raises(InputError, match="not in the Live Link Face format"):
        read_script(tmp_path / "a.CSV")


def curled(text):
    parts = text.split('"')
    return "".join(part + "“”"[n % 2] for n, part in enumerate(parts))[:-1]


@pytest.mark.parametrize("name", samples.ALL)
def test_every_format_is_the_same_however_it_was_saved(file, name):
    def result(data):
        file.write_bytes(data)
        with collect_warnings():
            acted = perform(read_script(file))
        return acted.utterance.phones, acted.channels["jaw_open"].tolist()

    text = samples.ALL[name]
    clean = result(text.encode())
    forms = {
        "UTF-16": text.replace("\n", "\r\n").encode("utf-16"),
        "old Mac": text.replace("\n", "\r").encode("utf-8-sig"),
        "two systems": text.replace("\n", " \r\r\n").encode() + b"\x1a",
        "curly": curled(text).encode("gb18030" if "ɑ" in text else "cp1252"),
        "hard spaces": text.replace(" ", "\xa0").encode(),
        "blank lines": ("\n" + text.replace("\n", "\n\n")).encode(),
    }
    if name in ("textgrid", "pho", "rhubarb-tsv", "rhubarb-xml", "webvtt"):
        forms["decimal commas"] = text.replace(".", ",").encode()
    if "{" not in text and name != "pho":  # Case tells SAMPA's phones apart, and JSON's names.
        forms["capitals"] = (text if name == "maryxml" else text.upper()).encode()
    if name == "webvtt":  # A blank line would part a cue from its name.
        del forms["blank lines"]
    for form, data in forms.items():
        assert result(data) == clean, form


def wide(text):
    return "".join(chr(ord(x) + 0xFEE0) if "!" <= x <= "~" else x for x in text)


@pytest.mark.parametrize(
    "typed",
    [
        lambda text: unicodedata.normalize("NFD", text),
        lambda text: text.replace(" ", "\xa0"),
        lambda text: text.replace("'", "’").replace('"', "”"),
        lambda text: text.replace("🙂", "🙂\ufe0f👍🏽"),
        lambda text: text.replace("0.5", "0,5"),
        wide,
        str.upper,
    ],
)
@pytest.mark.parametrize("extra", ["", '<break time="300ms"/>'])
def test_a_line_is_said_the_same_however_it_was_typed(typed, extra):
    text = f"[sad 0.5] Zoë, don't tell us it's *so* :-( {extra} Oh, no! Is my café at 10:30? 🙂"
    assert parse(typed(text)).marks == parse(text).marks
    phones = [[p.ipa for p in perform(each).utterance.phones] for each in (text, typed(text))]
    assert phones[0] == phones[1]


def test_wide_punctuation_among_chinese_is_no_emoticon_unless_it_stands_apart():
    assert parse("如下：（一）你好").marks == ()
    assert [mark.kind for mark in parse("［happy］你好：）").marks] == ["mood", "emoticon"]
