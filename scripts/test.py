"""Set everything up, and run the tests; with --slow, all of them. Other arguments go to pytest."""

import argparse

from environment import BLENDERS, install_library, install_program, prepare, run

MOST_WORKERS = 4  # Each holds a Blender, and starts others.


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--blender", choices=BLENDERS, help="default: 4.5, or else the newest 5.x")
    parser.add_argument("--lint", action="store_true", help="run ruff and mypy instead")
    options, rest = parser.parse_known_args()
    python = prepare(options.blender, "dev" if options.lint else "test")
    if options.lint:
        run(python, "-m", "ruff", "check")
        run(python, "-m", "ruff", "format", "--check")
        run(python, "-m", "mypy")
    else:
        install_program("ffmpeg")  # The tests decode videos with it. FaceTalk itself needs none.
        install_library("espeak-ng", "libespeak-ng1")  # The system voice, on Linux.
        run(python, "-m", "compileall", "-q", "facetalk_addon")  # The tests start it many times.
        # The figures are gathered in one process. A later -n 0 also keeps the tests in one.
        workers = () if "--figures" in rest else ("-n", "auto", "--maxprocesses", MOST_WORKERS)
        run(python, "-m", "pytest", "--dist", "loadfile", *workers, *rest)


if __name__ == "__main__":
    main()
