import pytest

from facetalk_addon import InputError, Style
from facetalk_addon.formats.documents.style_json import read_style, write_style
from tests.support import ROOT


@pytest.fixture
def file(tmp_path):
    return tmp_path / "style.json"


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
