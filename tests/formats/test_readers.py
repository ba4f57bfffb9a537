import pytest

from facetalk_addon import FaceTalkWarning, InputError, Style
from facetalk_addon.formats.styles import read_style, write_style
from facetalk_addon.formats.text import read_text
from tests.support import ROOT

TEXT = "Zoë’s café is “open”."


@pytest.fixture
def file(tmp_path):
    return tmp_path / "line.txt"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_in_any_form(file, encoding):
    file.write_bytes(TEXT.encode(encoding))
    assert read_text(file) == TEXT


@pytest.mark.parametrize(
    ("text", "encoding", "language"),
    [(TEXT, "cp1252", None), ("你好", "gbk", "zh-CN"), ("Γειά σου", "cp1253", "el")],
)
def test_a_guessed_code_page_is_reported(file, text, encoding, language):
    file.write_bytes(text.encode(encoding))
    with pytest.warns(FaceTalkWarning, match="not in UTF-8"):
        assert read_text(file, language) == text


def test_xml_is_read_as_it_declares(file):
    text = '<?xml version="1.0" encoding="ISO-8859-7"?><speak>Γειά</speak>'
    file.write_bytes(text.encode("iso-8859-7"))
    assert read_text(file) == text


@pytest.mark.parametrize("data", ["你好世界".encode("gbk"), b"PK\x03\x04 a zip", b"{\\rtf1 hello}"])
def test_what_cannot_be_told_is_refused(file, data):
    file.write_bytes(data)
    with pytest.raises(InputError, match="UTF-8"):
        read_text(file)


def test_one_stray_byte_does_not_garble_the_rest(file):
    file.write_bytes(TEXT.encode() + b"\nand \xff more")
    with pytest.raises(InputError, match="line 2"):
        read_text(file)


def test_a_style_survives_its_file(file):
    write_style(Style(head=2.5, thinking_pause=1.2), file)
    assert read_style(file) == Style(head=2.5, thinking_pause=1.2)


def test_a_style_of_format_1_opens():
    assert read_style(ROOT / "tests/stored/style_1.json") == Style(
        0.9, 0.5, 1.5, 0.7, 1.1, 0.6, 0.8
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{", "line 1"),
        ("[]", "not a style"),
        ('{"hed": 1}', "head"),
        ('{"head": "big"}', "0 to 3"),
        ('{"format": 2}', "newer"),
    ],
)
def test_a_bad_style_is_refused(file, text, message):
    file.write_text(text)
    with pytest.raises(InputError, match=message):
        read_style(file)
