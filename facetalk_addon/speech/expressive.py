"""A voice that follows the emotion: higher and quicker in joy, low and slow in sadness."""

from dataclasses import replace

from ..script.model import Blend, Delivery, Script

# At full strength: semitones of pitch, and factors on pitch range, rate and volume.
VOICING = {
    "happy": (2.5, 1.5, 1.06, 1.1),
    "sad": (-2.0, 0.55, 0.8, 0.7),
    "angry": (-0.5, 1.3, 1.12, 1.35),
    "afraid": (5.0, 0.8, 1.2, 0.85),
    "disgusted": (-2.5, 1.1, 0.85, 0.95),
    "surprised": (4.0, 1.8, 0.95, 1.15),
    "kidding": (1.5, 1.6, 0.95, 1.0),
}
EMOTICON_SHARE = 0.6  # The face peaks at one place; the voice takes the phrase's mean.


def deliveries(script: Script, amount: float) -> list[Delivery]:
    """How each word is said, once its mood and the emoticons in its phrase are counted."""
    blends: list[Blend] = [{}] * len(script.words)
    for mood in (mark for mark in script.marks if mark.kind == "mood"):
        blends[mood.place :] = [mood.blend] * (len(blends) - mood.place)
    for emoticon in (mark for mark in script.marks if mark.kind == "emoticon"):
        share = {name: EMOTICON_SHARE * strength for name, strength in emoticon.blend.items()}
        for phrase in script.phrases:
            if phrase.words.start <= emoticon.place <= phrase.words.stop:
                for index in phrase.words:
                    blends[index] = {**share, **blends[index]}
    pairs = zip(script.words, blends, strict=True)
    return [_coloured(word.delivery, blend, amount) for word, blend in pairs]


def _coloured(delivery: Delivery, blend: Blend, amount: float) -> Delivery:
    for name, strength in blend.items():
        weight = min(amount, 1) * strength / max(1, sum(blend.values()))
        pitch, span, rate, volume = VOICING[name]
        delivery = replace(
            delivery,
            pitch=delivery.pitch + weight * pitch,
            range=delivery.range * span**weight,
            rate=delivery.rate * rate**weight,
            volume=delivery.volume * volume**weight,
        )
    return delivery
