"""How a line is said and acted. Each line keeps its own."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

from .errors import InputError
from .motion.style import STYLE_KEYS, STYLES, Style
from .script.corrections import Correction
from .stored_keys import StoredKeys

LIMITS = {"fps": (1, 1000), "rate": (0.5, 2.5), "pitch": (-9, 9)}


@dataclass(frozen=True)
class Role:
    """One person in a dialogue. `character` names an object, if that is not named like them."""

    name: str
    _: KW_ONLY
    voice: str | None = None
    style: str | Style | None = None
    language: str | None = None
    rate: float = 1.0
    pitch: float = 0.0
    character: str | None = None


@dataclass(frozen=True, kw_only=True)
class Settings:
    """`rate` is a factor, and `pitch` is in semitones."""

    language: str | None = None
    voice: str | None = None
    rate: float = 1.0
    pitch: float = 0.0
    style: str | Style = "natural"
    seed: int = 0
    join_lines: bool = False
    voice_mood: bool = False
    corrections: tuple[Correction, ...] = ()
    speaker: str | None = None  # Whose lines to take, from a script that has several people's.
    cast: tuple[Role, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "corrections", tuple(self.corrections))
        object.__setattr__(self, "cast", tuple(self.cast))

    @property
    def names(self) -> tuple[str, ...]:
        """The people whom these settings mention."""
        return tuple(filter(None, (self.speaker, *(role.name for role in self.cast))))

    def role(self, name: str) -> Role:
        return next((r for r in self.cast if r.name.casefold() == name.casefold()), Role(name))


_CORRECTION_KEYS = StoredKeys(Correction, "word say start end occurrence")
_ROLE_KEYS = StoredKeys(Role, "name voice style language rate pitch character")
_SETTINGS_KEYS = StoredKeys(
    Settings, "language voice rate pitch style seed join_lines voice_mood corrections speaker cast"
)


def to_plain(settings: Settings) -> dict[str, Any]:
    return _style_to_plain(_SETTINGS_KEYS.to_plain(settings)) | {
        "corrections": [_CORRECTION_KEYS.to_plain(each) for each in settings.corrections],
        "cast": [_style_to_plain(_ROLE_KEYS.to_plain(role)) for role in settings.cast],
    }


def from_plain(plain: dict[str, Any]) -> Settings:
    corrections = tuple(map(_CORRECTION_KEYS.from_plain, plain["corrections"]))
    cast = tuple(_ROLE_KEYS.from_plain(_style_from_plain(each)) for each in plain.get("cast", ()))
    return _SETTINGS_KEYS.from_plain(
        _style_from_plain(plain) | {"corrections": corrections, "cast": cast}
    )


def _style_to_plain(plain: dict[str, Any]) -> dict[str, Any]:
    style = plain["style"]
    return plain | {"style": STYLE_KEYS.to_plain(style) if isinstance(style, Style) else style}


def _style_from_plain(plain: dict[str, Any]) -> dict[str, Any]:
    style = plain["style"]
    return plain | {"style": STYLE_KEYS.from_plain(style) if isinstance(style, dict) else style}


def style_of(settings: Settings, name: str = "") -> Style:
    """With a name, that of one person in a dialogue."""
    style = settings.role(name).style or settings.style
    return style_by_name(style) if isinstance(style, str) else style


def style_by_name(name: str) -> Style:
    if name.lower() not in STYLES:
        import difflib

        near = difflib.get_close_matches(name.lower(), STYLES, 1)
        remedy = f"Did you mean '{near[0]}'?" if near else f"Choose from {', '.join(STYLES)}."
        raise InputError(f"Unknown style '{name}'. {remedy}")
    return STYLES[name.lower()]


def check_limits(**values: float) -> None:
    for name, value in values.items():
        low, high = LIMITS[name]
        if not low <= value <= high:
            raise InputError(f"The {name} is {value:g}. Give a number from {low:g} to {high:g}.")
