"""Run eSpeak NG once, as a program of its own: a request in, a reply per clause out.

eSpeak keeps state between lines even after it is re-initialised, so only a fresh process gives the
same sound for the same text. It also cannot take Blender down with it from here. This file uses
little of the standard library, so that it starts quickly: importing json would take a fifth longer.
"""

import ctypes
import marshal
import os
import sys

SYNCHRONOUS, IPA_EVENTS_AND_NO_EXIT, BUFFER_MS = 2, 0x8003, 2000
UTF8, UTF8_WITH_PHONEMES = 1, 0x101
SEPARATED_IPA = ord("_") << 8 | 2
PARAMETERS = {"rate": 1, "volume": 2, "pitch": 3, "range": 4}
END_OF_EVENTS, WORD, PHONE = 0, 1, 7


class Event(ctypes.Structure):
    _fields_ = (
        *((name, ctypes.c_int) for name in ("type", "id", "position", "length", "ms", "sample")),
        ("user_data", ctypes.c_void_p),
        ("name", ctypes.c_char * 8),
    )


class EspeakVoice(ctypes.Structure):
    _fields_ = ("name", ctypes.c_char_p), ("languages", ctypes.c_void_p), ("file", ctypes.c_char_p)


Callback = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_int, ctypes.POINTER(Event))


def write_reply(header: list[object], sound: bytes = b"") -> None:
    sys.stdout.buffer.write(marshal.dumps((len(sound), header)) + sound)


def list_voices(espeak: ctypes.CDLL) -> None:
    """Reply with each voice's name and file, and its language tags with their priorities."""
    espeak.espeak_ListVoices.restype = ctypes.POINTER(ctypes.POINTER(EspeakVoice))
    voices: list[object] = []
    for pointer in espeak.espeak_ListVoices(None):
        if not pointer:
            break
        voice, tags = pointer.contents, {}
        address = voice.languages
        while entry := ctypes.string_at(address):  # A byte of priority, then the tag.
            tags[entry[1:].decode()] = entry[0]
            address += len(entry) + 1
        voices.append([voice.name.decode(), voice.file.decode(), tags])
    write_reply(voices)


def speak(
    espeak: ctypes.CDLL, clauses: list[dict[str, str]], rate: int, with_phonemes: bool
) -> None:
    """Reply to each clause with its sound and events, as `EspeakOutput` describes them."""
    sound = bytearray()
    events: list[tuple[int, int | str]] = []

    @Callback
    def collect(samples: int, count: int, heard: "ctypes._Pointer[Event]") -> int:
        if samples:
            sound.extend(ctypes.string_at(samples, 2 * count))
        index = 0
        while (event := heard[index]).type != END_OF_EVENTS:
            if event.type == WORD:
                events.append((event.sample, event.position - 1))
            elif event.type == PHONE:
                events.append((event.sample, event.name.decode(errors="ignore")))
            index += 1
        return 0

    espeak.espeak_SetSynthCallback(collect)
    espeak.espeak_ng_SetRandSeed(ctypes.c_long(1))
    voice = None
    for clause in clauses:
        if clause["voice"] != voice and espeak.espeak_SetVoiceByName(clause["voice"].encode()):
            sys.exit(f"It could not load the voice {clause['voice']}.")
        voice = clause["voice"]
        for name, number in PARAMETERS.items():
            espeak.espeak_SetParameter(number, clause[name], 0)
        text = clause["text"].encode()
        size = ctypes.c_size_t(len(text) + 1)
        espeak.espeak_Synth(text, size, 0, 1, 0, UTF8_WITH_PHONEMES, None, None)
        phonemes = text_to_phonemes(espeak, text) if with_phonemes else ""
        write_reply([rate, events, phonemes], bytes(sound))
        sound.clear()
        events.clear()


def text_to_phonemes(espeak: ctypes.CDLL, text: bytes) -> str:
    espeak.espeak_TextToPhonemes.restype = ctypes.c_char_p
    rest, parts = ctypes.c_char_p(text), []
    while rest.value:  # Each call takes one clause.
        parts.append(espeak.espeak_TextToPhonemes(ctypes.byref(rest), UTF8, SEPARATED_IPA) or b"")
    return b" ".join(parts).decode(errors="ignore")


def main() -> None:
    request = marshal.loads(sys.stdin.buffer.read())
    espeak = ctypes.CDLL(request["library"])
    # eSpeak cuts its data path at 160 bytes, and on Windows cannot open one that is not ASCII.
    os.chdir(request["data"])
    rate = espeak.espeak_Initialize(SYNCHRONOUS, BUFFER_MS, b".", IPA_EVENTS_AND_NO_EXIT)
    if rate <= 0:
        sys.exit(f"It could not read its data in {request['data']}.")
    if "clauses" in request:
        speak(espeak, request["clauses"], rate, request["phonemes"])
    else:
        list_voices(espeak)


if __name__ == "__main__":
    main()
