"""facetalk voices"""

import argparse
import sys
from collections.abc import Iterator

from ..errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=run)
    add = parser.add_mutually_exclusive_group().add_argument
    add("--download", metavar="ID", help="a Piper voice, as piper:en_US-john-medium, or a language")
    add("--online", action="store_true", help="list every Piper voice that can be downloaded")


def run(options: argparse.Namespace) -> None:
    from ..runtime.terminal_progress import TerminalProgress
    from ..speech.voices.piper.download import available, download_voice

    if (options.download is not None or options.online) and not options.may_go_online:
        raise InputError("Blender is set to stay offline. Put --online-mode before -c.")
    if options.download is not None:
        voice = download_voice(options.download, progress=TerminalProgress(patience=0))
        print(f"Installed {voice}", file=sys.stderr)
        return
    rows = ((f"piper:{o.name}", str(o)) for o in available()) if options.online else _installed()
    encoding = sys.stdout.encoding or "ascii"
    for name, about in rows:
        print(f"{name:<33} {about}".encode(encoding, "replace").decode(encoding))
    if not options.online:
        sys.stdout.flush()
        print(*_advice(), sep="\n", file=sys.stderr)


def _installed() -> Iterator[tuple[str, str]]:
    from ..speech.espeak.languages import VARIANTS
    from ..speech.voices.catalog import list_voices

    for voice in list_voices():
        yield voice.id, voice.name if voice.id.startswith("espeak") else f"Speaks {voice.language}"
    for variant in VARIANTS:
        yield f"espeak:{variant}", f"Any language; or name one, as in espeak:de+{variant}"


def _advice() -> Iterator[str]:
    from ..speech.voices.piper import voice_files
    from ..speech.voices.piper.offers import OFFERS
    from ..speech.voices.system import pyttsx3_client

    if not pyttsx3_client.system_voices():
        yield pyttsx3_client.NONE_FOUND
    yield "\nNatural voices to --download. --online lists more."
    installed = voice_files.installed_models()
    yield from (f"  piper:{o.name:<25} {o}" for o in OFFERS if o.name not in installed)
