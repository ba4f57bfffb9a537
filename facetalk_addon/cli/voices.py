"""facetalk voices"""

import argparse


def describe(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=run)


def run(_: argparse.Namespace) -> None:
    from ..speech.voices import VARIANTS, list_voices

    for voice in list_voices():
        print(f"{voice.id:<26}{voice.name}".encode("ascii", "replace").decode())
    for variant in VARIANTS:
        print(f"{'espeak:' + variant:<26}Any language; or name one, as in espeak:de+{variant}")
