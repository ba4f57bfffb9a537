"""Normalization rules for English."""

import re

from .rule import Rule, abbreviation_rule, any_of, inflect, money_rules, table, unit_rules

WHOLE = r"\d{1,3}(?:,\d{3})+|\d+"
NUMBER = rf"(?:{WHOLE})(?:\.\d+)?"
PRICE = rf"([$€£¥])({NUMBER})"
YEAR = r"1[1-9]\d\d|20\d\d"
MONTHS = (
    "January February March April May June July August September October November December"
).split()
SHORT_MONTHS = {month[:3]: month for month in MONTHS if month != "May"} | {"Sept": "September"}
CURRENCIES = table("$=dollar/dollars, €=euro/euros, £=pound/pounds, ¥=yen")
CENTS = table("$=cent/cents, €=cent/cents, £=penny/pence, ¥=sen")
SCALES = table("k=thousand, K=thousand, m=million, M=million, bn=billion, B=billion")
TITLES = table(
    "Mr=Mister, Mrs=Missus, Ms=Miz, Dr=Doctor, Prof=Professor, Rev=Reverend, Capt=Captain, "
    "Sgt=Sergeant, Lt=Lieutenant, Col=Colonel, Gen=General, Gov=Governor, Sen=Senator, Mt=Mount, "
    "St=Saint, vs=versus, e.g=for example, E.g=for example, i.e=that is, cf=compare, "
    "approx=approximately, Fig=figure, Vol=volume"
)
OTHERS = table(
    "etc=et cetera, Jr=Junior, Sr=Senior, Inc=Incorporated, Ltd=Limited, Co=Company, "
    "Corp=Corporation, Dept=Department, Ave=Avenue, Rd=Road, Blvd=Boulevard, Ph.D=P H D, "
    "a.m=eigh M, p.m=P M"
)
UNITS = table(
    "km=kilometre/kilometres, m=metre/metres, cm=centimetre/centimetres, "
    "mm=millimetre/millimetres, kg=kilogram/kilograms, g=gram/grams, mg=milligram/milligrams, "
    "ml=millilitre/millilitres, lb=pound/pounds, lbs=pounds, oz=ounce/ounces, ft=foot/feet, "
    "mph=miles per hour, km/h=kilometres per hour, min=minute/minutes, hr=hour/hours, hrs=hours, "
    "sec=second/seconds, ms=millisecond/milliseconds, fps=frames per second, "
    "MB=megabyte/megabytes, GB=gigabyte/gigabytes, Hz=hertz, kHz=kilohertz, "
    "°C=degree Celsius/degrees Celsius, °F=degree Fahrenheit/degrees Fahrenheit, "
    "m²=square metre/square metres, km²=square kilometres, µm=micrometre/micrometres, "
    "°=degree/degrees, ¢=cent/cents, am=eigh M, pm=P M, AM=eigh M, PM=P M"
)
FRACTIONS = table(
    "1/2=one half, 1/3=one third, 2/3=two thirds, 1/4=one quarter, 3/4=three quarters, "
    "1/8=one eighth, ½=one half, ¼=one quarter, ¾=three quarters, 24/7=24 7"
)
ROMAN = "I II III IV V VI VII VIII IX X XI XII XIII XIV XV XVI XVII XVIII XIX XX".split()
NUMBERED = "War Chapter Part Act Scene Episode Volume Book Phase Level Type Mark".split()
SIGNS = {"*": "times", "<": "is less than", ">": "is greater than", "×": "times", "&": "and"}


def ordinal(number: str) -> str:
    value = int(number)
    endings = {} if value % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}
    return f"{value}{endings.get(value % 10, 'th')}"


def year(digits: str) -> str:
    """Return a year as it is said, such as '19 oh 5'."""
    century, rest = divmod(int(digits), 100)
    if century % 10 == 0 and rest < 10:
        return digits
    return f"{century} {_two_digits(rest) or 'hundred'}"


def date(of_year: str | None, month: int, day: str | None) -> str:
    parts = MONTHS[month - 1], day and ordinal(day), of_year and year(of_year)
    return " ".join(filter(None, parts))


def _two_digits(value: int) -> str:
    return "" if value == 0 else f"oh {value}" if value < 10 else str(value)


def _time(match: re.Match[str]) -> str:
    hour, minutes = int(match[1]), _two_digits(int(match[2] or 0))
    half = (match[3] or "").lower()
    half_follows = re.match(r"(?i) [ap]\.?m\b", match.string[match.end() : match.end() + 6])
    if not (minutes or half or half_follows):
        minutes = "o'clock" if 0 < hour <= 12 else "hundred"
    return " ".join(filter(None, [str(hour), minutes, UNITS[f"{half}m"] if half else ""]))


def _currency(sign: str, amount: str = "") -> str:
    return inflect(amount, CURRENCIES[sign])


def _money(sign: str, whole: str, cents: str) -> str:
    large = f"{whole} {_currency(sign, whole)}"
    small = f"{cents} {inflect(cents, CENTS[sign])}"
    return large if not cents else small if whole == "0" else f"{large} and {small}"


def _scaled_money(match: re.Match[str]) -> str:
    scale = SCALES.get(match[3], match[3].strip())
    return f"{match[2]} {scale} {_currency(match[1])}"


def _decade(match: re.Match[str]) -> str:
    tens = "hundreds tens twenties thirties forties fifties sixties seventies eighties nineties"
    if match[0].startswith("2000"):
        return "two thousands"
    return f"{match[1] or ''} {tens.split()[int(match[2])]}".strip()


def _slashed_date(match: re.Match[str]) -> str:
    """Read a date such as 3/4/2020, with the month first unless that number is over 12."""
    month, day = (match[2], match[1]) if int(match[1]) > 12 else (match[1], match[2])
    return date(match[3], int(month), day) if 1 <= int(month) <= 12 else match[0]


def _arabic(roman: str) -> str:
    return str(ROMAN.index(roman) + 1)


def _roman_numeral(match: re.Match[str]) -> str:
    """Read a numeral after a name as an ordinal ('Henry VIII'), and others as letters ('an IV')."""
    before = match.string[max(0, match.start() - 20) : match.start()]
    if re.search(r"\b(?!An |The )[A-Z][a-z]+ \Z", before):
        return f"the {ordinal(_arabic(match[0]))}"
    return " ".join(match[0])


def _stutter(match: re.Match[str]) -> str:
    """Read 'b-b-but' as 'buh buh but'. eSpeak would name the letters."""
    return f"{match[1].lower()}uh " * match[0].count("-") + match[0].rpartition("-")[2]


def _preceded_by(words: list[str]) -> str:
    return "(?:" + "|".join(f"(?<={word} )" for word in words) + ")"


def rules() -> list[Rule]:
    half_of_day = r"([aApP])(?:\.[mM]\.(?= [a-z])|\.?[mM])"
    months = [*MONTHS, *SHORT_MONTHS, *(rf"{month}\." for month in SHORT_MONTHS)]
    return [
        Rule(rf"{PRICE}({any_of(SCALES)}| thousand| (?:m|b|tr)illion)", _scaled_money),
        Rule(rf"{PRICE}[-–]\1?({NUMBER})", lambda m: f"{m[2]} to {m[3]} {_currency(m[1])}"),
        Rule(rf"[-−]{PRICE}", lambda m: f"minus {m[2]} {_currency(m[1], m[2])}"),
        Rule(rf"([A-Z]{{1,2}})\$({NUMBER})", lambda m: f"{m[2]} {m[1]} {_currency('$', m[2])}"),
        Rule(rf"₹ ?({NUMBER})", r"\1 rupees"),
        Rule(r"(\d\d?)/(\d\d?)/(\d{4})", _slashed_date),
        Rule(r"(\d+)([½¼¾])", lambda m: f"{m[1]} and {FRACTIONS[m[2]].replace('one', 'a')}"),
        Rule(r"(\d+)([²³])", lambda m: f"{m[1]} {'squared' if m[2] == '²' else 'cubed'}"),
        Rule(r"(?i:([b-df-hj-np-tv-z]{1,3})-(?:\1-)*\1[a-z']+)", _stutter),
        Rule(rf"{_preceded_by(NUMBERED)}(?:{'|'.join(ROMAN[1:])})", lambda m: _arabic(m[0])),
        Rule(rf"(?<=[a-z] )(?=\w\w)(?:{'|'.join(ROMAN)})", _roman_numeral),
        Rule(r"(?<=[aA]ll )911", "9 1 1"),
        Rule("and/or", "and or"),
        Rule(r"(?<= ['’])n(?=['’] )", "un"),
        Rule(r"([A-G])#", r"\1 sharp"),
        *money_rules(WHOLE, r"\.", _money),
        Rule(PRICE, lambda m: f"{m[2]} {_currency(m[1])}"),
        Rule(rf"([01]?\d|2[0-3]):([0-5]\d)(?:{half_of_day})?", _time),
        Rule(rf"(1[0-2]|\d)(?:\.([0-5]\d))?{half_of_day}", _time),
        Rule(r"(\d{4})-(0[1-9]|1[0-2])-([0-3]\d)", lambda m: date(m[1], int(m[2]), m[3])),
        Rule(rf"{_preceded_by(months)}[0-3]?\d", lambda m: ordinal(m[0])),
        *unit_rules(NUMBER, UNITS),
        Rule(r"(1\d|20)?([0-9])0['’]?s", _decade),
        Rule(rf"({YEAR})[-–]({YEAR})", lambda m: f"{year(m[1])} to {year(m[2])}"),
        Rule(rf"(?:{YEAR})(?! (?:{any_of(UNITS)}|dollars|people)\b)", lambda m: year(m[0])),
        Rule(r"(?:\d{3}-){1,2}(?!\d000)\d{4}", lambda m: " ".join(m[0].replace("-", ""))),
        Rule(r"(\d+)[-–](\d+)", r"\1 to \2"),
        Rule(rf"({NUMBER})[*×x]({NUMBER})", r"\1 times \2"),
        Rule(any_of(FRACTIONS), lambda m: FRACTIONS[m[0]]),
        Rule(r"#(\d+)", r"number \1"),
        Rule(r"No\.(?= \d)", "number"),
        Rule(rf"(?<= )({any_of(SIGNS)})(?= )", lambda m: SIGNS[m[0]]),
        Rule(rf"({any_of(SHORT_MONTHS)})\.(?= \d)", lambda m: SHORT_MONTHS[m[1]]),
        Rule(r"St\.(?= [a-z]|,)|St(?=\.(?! [A-Z]))", "Street"),
        abbreviation_rule(TITLES, may_end_sentence=False),
        abbreviation_rule(OTHERS, may_end_sentence=True),
        Rule(r"(?:Mrs?|Ms|Dr|vs)(?= )", lambda m: TITLES[m[0]]),
        # Initials. eSpeak would take a lone A for the article.
        Rule(
            r"(?:[A-Z]\.){2,}(?= \w)|[A-HJ-Z]\.(?= [A-Z]\.)|(?<=[A-Z]\. )[A-Z]\.(?= [A-Z])",
            lambda m: m[0].replace(".", " ").replace("A", "eigh").strip(),
        ),
    ]
