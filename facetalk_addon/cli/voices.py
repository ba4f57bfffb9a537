"""facetalk voices"""

import argparse
import sys
from collections.abc import Iterator


def describe(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=run)
    add = parser.add_mutually_exclusive_group().add_argument
    add("--download", metavar="ID", help="a Piper voice, as piper:en_US-john-medium, or a language")
    add("--online", action="store_true", help="list every Piper voice that can be downloaded")


def run(options: argparse.Namespace) -> None:
    from ..speech.piper.download import available, download_voice
    from .meter import Meter

    if options.download is not None:
        voice = download_voice(options.download, progress=Meter(patience=0))
        print(f"Installed {voice}", file=sys.stderr)
        return
    rows = ((f"piper:{o.name}", str(o)) for o in available()) if options.online else _installed()
    encoding = sys.stdout.encoding or "ascii"
    for name, about in rows:
        print(f"{name:<33} {about}".encode(encoding, "replace").decode(encoding))


def _installed() -> Iterator[tuple[str, str]]:
    from ..speech import system_voices
    from ..speech.languages import VARIANTS
    from ..speech.piper import store
    from ..speech.piper.offers import OFFERS
    from ..speech.voices import list_voices

    for voice in list_voices():
        yield voice.id, voice.name if voice.id.startswith("espeak") else f"Speaks {voice.language}"
    for variant in VARIANTS:
        yield f"espeak:{variant}", f"Any language; or name one, as in espeak:de+{variant}"
    for offer in OFFERS:
        if offer.name not in store.installed():
            yield f"piper:{offer.name}", f"Not installed. To --download: {offer}"
    if not system_voices.voices():
        print(system_voices.NONE_FOUND, file=sys.stderr)
