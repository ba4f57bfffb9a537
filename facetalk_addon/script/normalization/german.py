"""Normalization rules for German."""

import re

from .rule import Rule, abbreviation_rule, any_of, money_rules, table, unit_rules

WHOLE = r"\d{1,3}(?:\.\d{3})+|\d+"
MONTHS = "Januar Februar März April Mai Juni Juli August September Oktober November Dezember"
CURRENCIES = table("$=Dollar, €=Euro, £=Pfund, ¥=Yen")
TITLES = table(
    "Dr=Doktor, Prof=Professor, Hr=Herr, Fr=Frau, St=Sankt, Nr=Nummer, z.B=zum Beispiel, "
    "d.h=das heißt, u.a=unter anderem, bzw=beziehungsweise, ca=zirka, vgl=vergleiche, "
    "ggf=gegebenenfalls, evtl=eventuell, inkl=inklusive, Mio=Millionen, Mrd=Milliarden"
)
OTHERS = table("usw=und so weiter, etc=et cetera, Str=Straße, Jh=Jahrhundert")
UNITS = table(
    "km=Kilometer, m=Meter, cm=Zentimeter, mm=Millimeter, kg=Kilogramm, g=Gramm, ml=Milliliter, "
    "km/h=Kilometer pro Stunde, °C=Grad Celsius, °=Grad"
)
FRACTIONS = table("1/2=ein halb, 1/3=ein Drittel, 2/3=zwei Drittel, 1/4=ein Viertel")
_ORDINAL_STEMS = (
    "null ers zwei drit vier fünf sechs sieb ach neun zehn elf zwölf dreizehn vierzehn fünfzehn "
    "sechzehn siebzehn achtzehn neunzehn"
).split()


def _ordinal(match: re.Match[str]) -> str:
    """Spell out an ordinal up to 31, with the case ending that the word before it calls for."""
    value = int(match[1])
    stem = _ORDINAL_STEMS[value] if value < 20 else "zwanzigs" if value < 30 else "dreißigs"
    if value > 20 and value % 10:
        ones = "ein zwei drei vier fünf sechs sieben acht neun".split()[value % 10 - 1]
        stem = f"{ones}und{stem}"
    before = match.string[max(0, match.start() - 6) : match.start()].lower()
    if re.search(r"\b(der|die|das) $", before):
        return f"{stem}te"
    return f"{stem}ten" if re.search(r"\b([ai]m|vom|zum|de[mns]|bis) $", before) else f"{stem}ter"


def _date(match: re.Match[str]) -> str:
    year = _year(match[3]) if match[3].startswith("1") else match[3]
    return f"{_ordinal(match)} {MONTHS.split()[int(match[2]) - 1]} {year}"


def _year(digits: str) -> str:
    return f"{digits[:2]} hundert {digits[2:].lstrip('0')}".strip()


def _ein_for_one(number: str) -> str:
    return "ein" if number == "1" else number


def _time(match: re.Match[str]) -> str:
    return f"{_ein_for_one(str(int(match[1])))} Uhr {match[2].lstrip('0')}".strip()


def _money(sign: str, whole: str, cents: str) -> str:
    return f"{_ein_for_one(whole)} {CURRENCIES[sign]} {cents}".strip()


def rules() -> list[Rule]:
    day = r"([0-2]?\d|3[01])\."
    return [
        *money_rules(WHOLE, ",", _money),
        Rule(r"([01]?\d|2[0-3])(?::|\.(?=\d\d Uhr))([0-5]\d)(?: Uhr)?", _time),
        Rule(rf"{day}(0?[1-9]|1[0-2])\.(\d{{4}})", _date),
        Rule(rf"{day}(?= (?:{MONTHS.replace(' ', '|')}|Jahrhundert|Stock|Mal|[a-zäöü]))", _ordinal),
        Rule(r"1(?= (?:Uhr|Euro|Dollar))", "ein"),
        *unit_rules(rf"(?:{WHOLE})(?:,\d+)?", UNITS, one="ein"),
        Rule(r"1[1-9]\d\d", lambda m: _year(m[0])),
        Rule(r"(\d+)[-–](\d+)", r"\1 bis \2"),
        Rule(r"(\d+)[*×x](\d+)", r"\1 mal \2"),
        Rule(any_of(FRACTIONS), lambda m: FRACTIONS[m[0]]),
        abbreviation_rule(TITLES, may_end_sentence=False),
        abbreviation_rule(OTHERS, may_end_sentence=True),
    ]
