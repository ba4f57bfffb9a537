"""Make a voice follow the emotion: higher and quicker in joy, low and slow in sadness."""

from dataclasses import replace

from ...script.script import Blend, Delivery, Script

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
    """Return each word's delivery, with its mood and the emoticons in its phrase applied."""
    changes = {(m.place, m.speaker): m.blend for m in script.marks if m.kind == "mood"}
    moods: dict[str, Blend] = {speaker: {} for _, speaker in changes}
    blends: list[Blend] = []
    for place, word in enumerate(script.words):
        moods = {speaker: changes.get((place, speaker), mood) for speaker, mood in moods.items()}
        blends.append(moods.get(word.delivery.speaker, {}))
    for emoticon in (mark for mark in script.marks if mark.kind == "emoticon"):
        share = {name: EMOTICON_SHARE * strength for name, strength in emoticon.blend.items()}
        for phrase in script.phrases:
            is_theirs = script.words[phrase.words.start].delivery.speaker == emoticon.speaker
            if is_theirs and phrase.words.start <= emoticon.place <= phrase.words.stop:
                for index in phrase.words:
                    blends[index] = {**share, **blends[index]}
    pairs = zip(script.words, blends, strict=True)
    return [_apply_mood(word.delivery, blend, amount) for word, blend in pairs]


def _apply_mood(delivery: Delivery, blend: Blend, amount: float) -> Delivery:
    for name, strength in blend.items():
        weight = min(amount, 1) * strength / max(1, sum(blend.values()))
        pitch, span, rate, volume = VOICING.get(name, (0, 1, 1, 1))
        delivery = replace(
            delivery,
            pitch=delivery.pitch + weight * pitch,
            range=delivery.range * span**weight,
            rate=delivery.rate * rate**weight,
            volume=delivery.volume * volume**weight,
        )
    return delivery
