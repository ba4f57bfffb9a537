"""How a line is said and acted. Each setting is declared here, once. Keep this light to import."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

from .errors import InputError, did_you_mean
from .script.corrections import Correction
from .setting_spec import UNLIMITED, Spec, specs_of, stored_keys_of
from .stored_keys import StoredKeys
from .style import STYLE_KEYS, STYLES, Style

FPS_LIMITS = (1, 1000)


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
    """How a line is said and acted. `rate` is a factor, and `pitch` is in semitones."""

    language: str | None = Spec(
        "language", None, "speech",
        "A tag such as en, de or zh. If empty, the text's writing system decides",
        help="en, de, zh, el, ... (default: by voice or writing)", metavar="TAG",
    ).field()  # fmt: skip
    voice: str | None = Spec(
        "voice", None, "speech",
        help="one of `facetalk voices`, or a Piper .onnx (default: the best)", metavar="ID",
    ).field()  # fmt: skip
    rate: float = Spec(
        "rate", 1.0, "speech", "The speed of speech", help="speed of speech", limits=(0.5, 2.5)
    ).field()
    pitch: float = Spec(
        "pitch", 0.0, "speech", "Semitones higher or lower",
        help="semitones up or down", limits=(-9, 9),
    ).field()  # fmt: skip
    # One of the amounts of a style, `emotion`, also reaches a synthetic voice.
    style: str | Style = Spec(  # noqa: RUF009
        "style", "natural", "acting", help=f"{', '.join(STYLES)}, or a style's .json file"
    ).field()
    seed: int = Spec(
        "seed", 0, "acting", "Another number gives other gestures and the same lips",
        label="Take", help="another number gives another take",
    ).field()  # fmt: skip
    join_lines: bool = Spec(
        "join_lines", False, "speech",
        "Read a line break as a space, as in wrapped prose. Otherwise it ends a phrase",
        help="a line break is only a space, as in prose",
    ).field()  # fmt: skip
    voice_mood: bool = Spec(
        "voice_mood", False, "acting",
        "Look as agitated or subdued as the voice sounds. Any mark overrides it",
        label="Mood from Voice", help="show how agitated or subdued the voice is",
    ).field()  # fmt: skip
    corrections: tuple[Correction, ...] = Spec("corrections", (), "speech").field()
    speaker: str | None = Spec(
        "speaker", None, "speech", help="take only this person's lines from the script"
    ).field()
    cast: tuple[Role, ...] = Spec(
        "cast", (), "speech",
        help='in a dialogue, as "ANNA: voice=espeak:f2, style=lively, character=Rig"',
        metavar="ROLE",
    ).field()  # fmt: skip

    def __post_init__(self) -> None:
        object.__setattr__(self, "corrections", tuple(self.corrections))
        object.__setattr__(self, "cast", tuple(self.cast))

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the people whom these settings mention."""
        return tuple(filter(None, (self.speaker, *(role.name for role in self.cast))))

    def role(self, name: str) -> Role:
        """Return the cast's role of this name, in any case, or else one with the defaults."""
        return next((r for r in self.cast if r.name.casefold() == name.casefold()), Role(name))


SETTING_SPECS = specs_of(Settings)
ACTING_ONLY = tuple(name for name, spec in SETTING_SPECS.items() if spec.affects == "acting")
_CORRECTION_KEYS = StoredKeys(Correction, "word say start end occurrence")
_ROLE_KEYS = StoredKeys(Role, "name voice style language rate pitch character")
_SETTINGS_KEYS: StoredKeys[Settings] = stored_keys_of(Settings)


def to_plain(settings: Settings) -> dict[str, Any]:
    """Return the settings as a line stores them, ready for JSON."""
    return _style_to_plain(_SETTINGS_KEYS.to_plain(settings)) | {
        "corrections": [_CORRECTION_KEYS.to_plain(each) for each in settings.corrections],
        "cast": [_style_to_plain(_ROLE_KEYS.to_plain(role)) for role in settings.cast],
    }


def from_plain(plain: dict[str, Any]) -> Settings:
    """Rebuild stored settings. One that did not exist when they were stored takes its default."""
    corrections = [_CORRECTION_KEYS.from_plain(each) for each in plain["corrections"]]
    cast = [_ROLE_KEYS.from_plain(_style_from_plain(each)) for each in plain.get("cast", ())]
    nested = {"corrections": corrections, "cast": cast}
    return _SETTINGS_KEYS.from_plain(_style_from_plain(plain) | nested)


def _style_to_plain(plain: dict[str, Any]) -> dict[str, Any]:
    style = plain["style"]
    return plain | {"style": STYLE_KEYS.to_plain(style) if isinstance(style, Style) else style}


def _style_from_plain(plain: dict[str, Any]) -> dict[str, Any]:
    style = plain.get("style")
    return plain | {"style": STYLE_KEYS.from_plain(style)} if isinstance(style, dict) else plain


def style_of(settings: Settings, name: str = "") -> Style:
    """Return the line's style or, given a name, that of one person in a dialogue."""
    style = settings.role(name).style or settings.style
    if isinstance(style, str) and style.lower() not in STYLES:
        remedy = did_you_mean(style.lower(), list(STYLES)) or f" Choose from {', '.join(STYLES)}."
        raise InputError(f"Unknown style '{style}'.{remedy}")
    return STYLES[style.lower()] if isinstance(style, str) else style


def check_limits(settings: Settings | Role) -> None:
    """Refuse a value outside its declared limits or choices. A role has those of the settings."""
    for name, spec in SETTING_SPECS.items():
        value = getattr(settings, name, spec.default)
        if spec.limits != UNLIMITED:
            _check_range(name, value, *spec.limits)
        if spec.choices and value not in spec.choices:
            raise InputError(f"The {name} is {value!r}. Choose from {', '.join(spec.choices)}.")


def check_fps(fps: float) -> None:
    _check_range("fps", fps, *FPS_LIMITS)


def _check_range(name: str, value: float, low: float, high: float) -> None:
    if not low <= value <= high:
        raise InputError(f"The {name} is {value:g}. Give a number from {low:g} to {high:g}.")
