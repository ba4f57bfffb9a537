"""Money, clock times and titles in more languages. The rest is left to the voice."""

import re
from dataclasses import dataclass

from .rule import Rule, abbreviation_rule, inflect, money_rules, rule, table


@dataclass(frozen=True)
class Readings:
    currencies: str  # The dollar, euro, pound, and yen or yuan.
    time: str
    whole_hour: str
    titles: str = ""
    point: str = "[.,]"
    whole: str = r"\d{1,3}(?:\.\d{3})+|\d+"


_CHINESE = Readings("美元 欧元 英镑 元", "{}点{}分", "{}点", point=r"\.", whole=r"\d+")
READINGS = {
    "fr": Readings(
        "dollar/dollars euro/euros livre/livres yen/yens",
        "{} heures {}",
        "{} heures",
        "M=Monsieur, MM=Messieurs, Mme=Madame, Mlle=Mademoiselle, Dr=Docteur, p.ex=par exemple",
    ),
    "es": Readings(
        "dólar/dólares euro/euros libra/libras yen/yenes",
        "{} y {}",
        "{} en punto",
        "Sr=señor, Sra=señora, Srta=señorita, Dr=doctor, Dra=doctora, Ud=usted",
    ),
    "it": Readings(
        "dollaro/dollari euro sterlina/sterline yen",
        "{} e {}",
        "{}",
        "Sig=signor, Dott=dottor, Prof=professor",
    ),
    "pt": Readings(
        "dólar/dólares euro/euros libra/libras iene/ienes",
        "{} e {}",
        "{} horas",
        "Sr=senhor, Sra=senhora, Dr=doutor, Dra=doutora",
    ),
    "nl": Readings("dollar euro pond yen", "{} uur {}", "{} uur", "dhr=de heer, bijv=bijvoorbeeld"),
    "el": Readings(
        "δολάριο/δολάρια ευρώ λίρα/λίρες γιεν",
        "{} και {}",
        "{}",
        "κ=κύριος, π.χ=παραδείγματος χάριν, δηλ=δηλαδή",
    ),
    "zh": _CHINESE,
    "cmn": _CHINESE,
}


def rules(language: str) -> list[Rule]:
    usage = READINGS.get(language)
    if usage is None:
        return []
    names = dict(zip("$€£¥", usage.currencies.split(), strict=True))

    def amount(sign: str, whole: str, cents: str) -> str:
        return f"{whole} {inflect(whole, names[sign])} {cents}".strip()

    def time(match: re.Match[str]) -> str:
        hour, minutes = int(match[1]), int(match[2])
        return (usage.time if minutes else usage.whole_hour).format(hour, minutes)

    found = [
        *money_rules(usage.whole, usage.point, amount),
        rule(r"([01]?\d|2[0-3])[:h]([0-5]\d)", time),
    ]
    if usage.titles:
        found.append(abbreviation_rule(table(usage.titles), may_end_sentence=False))
    if usage is _CHINESE:
        found.append(rule(r"\d{4}(?=年)", lambda m: " ".join(m[0])))
        found.append(rule(r"(\d+(?:\.\d+)?)[%％]", r"百分之\1"))
    return found
