"""Run PocketSphinx's recognizer, as a program of its own: cepstra in, a line of words for each out.

The Blender of a Linux distribution has already loaded an older PocketSphinx, by way of FFmpeg,
whose functions would stand in for these.
"""

import json
import marshal
import sys

FILES = {"hmm": "en-us", "lm": "en-us.lm.bin", "dict": "cmudict-en-us.dict"}
PRUNING = {"maxhmmpf": 4000, "maxwpf": 10}  # Twice as fast as its defaults, and about as right.


def main() -> None:
    packages, pieces = marshal.loads(sys.stdin.buffer.read())
    sys.path.append(packages)
    from pocketsphinx import Decoder

    decoder = Decoder(loglevel="FATAL", **FILES, **PRUNING)
    for cepstra in pieces:
        decoder.start_utt()
        decoder.process_cep(cepstra, full_utt=True)
        decoder.end_utt()
        found = [(each.word, each.start_frame, each.end_frame) for each in decoder.seg() or ()]
        print(json.dumps(found), flush=True)


if __name__ == "__main__":
    main()
