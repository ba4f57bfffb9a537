"""Normalization rules for money, times and titles in other languages. The voice reads the rest."""

import re
from dataclasses import dataclass

from .rule import Rule, abbreviation_rule, inflect, money_rules, table


@dataclass(frozen=True)
class Readings:
    """How one language says money and times. `point` and `whole` are regexes for its numbers."""

    currencies: str  # The dollar, euro, pound, and yen or yuan.
    time: str
    whole_hour: str
    titles: str = ""
    point: str = "[.,]"
    whole: str = r"\d{1,3}(?:\.\d{3})+|\d+"


_CHINESE = Readings("美元 欧元 英镑 元", "{}点{}分", "{}点", point=r"\.", whole=r"\d+")
READINGS = {
    "fr": Readings(
        "dollar/dollars euro/euros livre/livres yen/yens", "{} heures {}", "{} heures",
        "M=Monsieur, MM=Messieurs, Mme=Madame, Mlle=Mademoiselle, Dr=Docteur, p.ex=par exemple",
    ),
    "es": Readings(
        "dólar/dólares euro/euros libra/libras yen/yenes", "{} y {}", "{} en punto",
        "Sr=señor, Sra=señora, Srta=señorita, Dr=doctor, Dra=doctora, Ud=usted",
    ),
    "it": Readings(
        "dollaro/dollari euro sterlina/sterline yen", "{} e {}", "{}",
        "Sig=signor, Dott=dottor, Prof=professor",
    ),
    "pt": Readings(
        "dólar/dólares euro/euros libra/libras iene/ienes", "{} e {}", "{} horas",
        "Sr=senhor, Sra=senhora, Dr=doutor, Dra=doutora",
    ),
    "nl": Readings("dollar euro pond yen", "{} uur {}", "{} uur", "dhr=de heer, bijv=bijvoorbeeld"),
    "el": Readings(
        "δολάριο/δολάρια ευρώ λίρα/λίρες γιεν", "{} και {}", "{}",
        "κ=κύριος, π.χ=παραδείγματος χάριν, δηλ=δηλαδή",
    ),
    "zh": _CHINESE,
    "cmn": _CHINESE,
}  # fmt: skip


def rules(language: str) -> list[Rule]:
    readings = READINGS.get(language)
    if readings is None:
        return []
    names = dict(zip("$€£¥", readings.currencies.split(), strict=True))

    def amount(sign: str, whole: str, cents: str) -> str:
        return f"{whole} {inflect(whole, names[sign])} {cents}".strip()

    def time(match: re.Match[str]) -> str:
        hour, minutes = int(match[1]), int(match[2])
        return (readings.time if minutes else readings.whole_hour).format(hour, minutes)

    found = [
        *money_rules(readings.whole, readings.point, amount),
        Rule(r"([01]?\d|2[0-3])[:h]([0-5]\d)", time),
    ]
    if readings.titles:
        found.append(abbreviation_rule(table(readings.titles), may_end_sentence=False))
    if readings is _CHINESE:
        found.append(Rule(r"\d{4}(?=年)", lambda m: " ".join(m[0])))
        found.append(Rule(r"(\d+(?:\.\d+)?)[%％]", r"百分之\1"))
    return found
