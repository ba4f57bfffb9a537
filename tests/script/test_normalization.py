import pytest

from facetalk_addon.script.parse import parse

READINGS = [
    ("en", "$5", "5 dollars"),
    ("en", "$1 or £0.50", "1 dollar or 50 pence"),
    ("en", "$1,200.5", "1,200 dollars and 50 cents"),
    ("en", "$2.5 million", "2.5 million dollars"),
    ("en", "in 1984, 1900, 1905, 2005 and 2026", "in 19 84 19 hundred 19 oh 5 2005 and 20 26"),
    ("en", "1500 km", "1500 kilometres"),
    ("en", "the 1990s", "the 19 nineties"),
    ("en", "10:30, 9:05 and 7:00", "10 30 9 oh 5 and 7 o'clock"),
    ("en", "at 3:45pm or 5 p.m. sharp", "at 3 45 P M or 5 P M sharp"),
    ("en", "May 3 or 2026-12-21", "May 3rd or December 21st 20 26"),
    ("en", "Dr. Lee vs. Mrs. Poe, e.g. today", "Doctor Lee versus Missus Poe for example today"),
    ("en", "St. John on Baker St. today", "Saint John on Baker Street today"),
    ("en", "1kg, 1/2 and 20°C", "1 kilogram one half and 20 degrees Celsius"),
    ("en", "call 555-0199", "call 5 5 5 0 1 9 9"),
    ("en", "pages 3-5", "pages 3 to 5"),
    ("en", "$5-$10, -$1 or US$5", "5 to 10 dollars minus 1 dollar or 5 US dollars"),
    ("en", "12/25/2023 or 25/12/2023", "December 25th 20 23 or December 25th 20 23"),
    ("en", "1½ by 10² is 5 m²", "1 and a half by 10 squared is 5 square metres"),
    ("en", "Henry VIII had an IV in Act II", "Henry the 8th had an I V in Act 2"),
    ("en", "W-w-what, th-this well-worn one", "wuh wuh what thuh this well-worn one"),
    ("en", "HELP US in the US <i>now</i>", "HELP us in the US now"),
    ("de", "1½", "1 1⁄2"),
    ("de", "am 3. Mai 1984", "am dritten Mai 19 hundert 84"),
    ("de", "der 21.12.2026", "der einundzwanzigste Dezember 2026"),
    ("de", "z. B. 1,50 € um 10:30 Uhr", "zum Beispiel ein Euro 50 um 10 Uhr 30"),
    ("fr", "M. Roy paie 5 € à 10h30", "Monsieur Roy paie 5 euros à 10 heures 30"),
    ("zh", "nǐhǎo lǜ ma", "ni3 hao3 lv4 ma5"),
    ("zh", "2026年50%", "2 0 2 6 年 百分之50"),
]


@pytest.mark.parametrize(("language", "written", "spoken"), READINGS)
def test_it_is_said_as_people_say_it(language, written, spoken):
    assert " ".join(word.spoken for word in parse(written, language=language).words) == spoken


def test_only_a_real_full_stop_ends_a_sentence():
    script = parse(
        "Mr. J. R. Poe paid $5.50 for figs etc. and left. He bought tea etc. Then he slept."
    )
    assert [script.words[p.words[-1]].text for p in script.phrases] == ["left", "etc", "slept"]
    assert "$5.50" in [word.text for word in script.words]
