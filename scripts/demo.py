"""Set everything up, and leave a video and a .blend of the head speaking in demo/."""

from environment import ROOT, prepare, run


def main() -> None:
    python = prepare()
    (ROOT / "demo").mkdir(exist_ok=True)
    outputs = [part for kind in ("mp4", "blend", "png") for part in ("-o", f"demo/demo.{kind}")]
    script = ["--script", "sample_scenes/demo.txt", "--style", "lively", "--size", "480x480"]
    run(python, "-m", "facetalk_addon", "animate", *script, *outputs)


if __name__ == "__main__":
    main()
