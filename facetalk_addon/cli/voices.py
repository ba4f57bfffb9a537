"""`facetalk voices`: list the voices, or download one."""

import argparse
import sys

from ..errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=run)
    add = parser.add_mutually_exclusive_group().add_argument
    add("--download", metavar="ID", help="a voice, as piper:en_US-john-medium, or a language")
    add("--online", action="store_true", help="list every voice that can be downloaded")


def run(options: argparse.Namespace) -> None:
    from ..runtime.terminal_progress import TerminalProgress
    from ..speech.voices import catalog

    if (options.download is not None or options.online) and not options.may_go_online:
        raise InputError("Blender is set to stay offline. Put --online-mode before -c.")
    if options.download is not None:
        voice = catalog.download_voice(options.download, progress=TerminalProgress(patience=0))
        print(f"Installed {voice}", file=sys.stderr)
    elif options.online:
        for offer in [each for engine in catalog.ENGINES for each in engine.list_online()]:
            _print_row(offer.id, str(offer))
    else:
        _list_installed()


def _list_installed() -> None:
    """Print the voices that are ready to speak, and on standard error how to get more."""
    from ..speech.voices import catalog

    for voice in catalog.list_voices():
        about = voice.name if catalog.is_built_in(voice.id) else f"Speaks {voice.language}"
        _print_row(voice.id, about)
    for variant in catalog.BUILT_IN.variants:
        _print_row(variant, f"Any language; or name one, as in {variant.replace(':', ':de+')}")
    sys.stdout.flush()
    for engine in catalog.ENGINES:
        if not engine.offers and not engine.voices():
            print(engine.explain_missing(""), file=sys.stderr)
    print("\nNatural voices to --download. --online lists more.", file=sys.stderr)
    installed = {voice.id for voice in catalog.downloaded()}
    for offer in catalog.offers():
        if offer.id not in installed:
            print(f"  {offer.id:<31} {offer}", file=sys.stderr)


def _print_row(voice: str, about: str) -> None:
    encoding = sys.stdout.encoding or "ascii"
    print(f"{voice:<33} {about}".encode(encoding, "replace").decode(encoding))
