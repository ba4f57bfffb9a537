"""The voices that FaceTalk suggests, so that it can offer them without going online."""

from dataclasses import dataclass

from .voice_files import language_of


@dataclass(frozen=True)
class Offer:
    name: str
    megabytes: int
    licence: str = ""  # Of the recordings that it was trained on, as its model card gives it.

    @property
    def language(self) -> str:
        return language_of(self.name)

    def __str__(self) -> str:
        return f"{self.megabytes} MB, licence: {self.licence or 'see its model card'}"


OFFERS = (
    Offer("en_US-ljspeech-medium", 64, "public domain"),
    Offer("en_US-john-medium", 64),
    Offer("en_GB-cori-high", 114, "public domain"),
    Offer("de_DE-thorsten-medium", 63, "CC0"),
    Offer("el_GR-rapunzelina-low", 63, "CC0"),
    Offer("es_ES-davefx-medium", 63, "CC0"),
    Offer("fr_FR-siwis-medium", 63, "CC BY 4.0"),
    Offer("nl_BE-nathalie-medium", 63, "CC0"),
    Offer("pl_PL-gosia-medium", 63, "CC0"),
    Offer("pt_BR-faber-medium", 63, "CC0"),
    Offer("ru_RU-denis-medium", 63, "CC0"),
    Offer("zh_CN-huayan-medium", 63, "unknown"),
)
