"""Common names for shapes and bones on rigs that follow no convention."""

from ..convention import Convention, both_sides

PLAIN = Convention(
    "plain names",
    shapes={
        "mouthOpen|openMouth|mouthOpened|open|talk|talking|speak": "mouthOpen",
        "blink|eyesClosed|eyeClosed|eyesClose|eyeClose|closeEyes|blinkBoth": "eyeBlink",
        "smile": "mouthSmile",
        "browsUp|browUp|browRaise|browsRaise|eyebrowsUp|eyebrowRaise": "browOuterUp",
        **both_sides({
            "blink{Side}|eyesClosed{Side}|eyeClosed{Side}|eyeClose{Side}": "eyeBlink{Side}",
            "smile{Side}": "mouthSmile{Side}",
            "browUp{Side}|browRaise{Side}": "browOuterUp{Side}",
        }),
    },
    bones={
        "head": "head",
        "neck|neck1|neck01": "neck",
        "jaw|jawbone|jawRoot|jawLower|mandible": "jaw",
        **both_sides({
            "eye{Side}|eyeball{Side}": "eye_{side}",
            "lid{Side}|eyelid{Side}|upperLid{Side}|upperEyelid{Side}|lidUpper{Side}|"
            "eyelidUpper{Side}|lidTop{Side}": "upper_lid_{side}",
            "brow{Side}|eyebrow{Side}": "inner_brow_{side}*0.5 outer_brow_{side}*0.7",
            "mouthCorner{Side}|lipCorner{Side}": "lip_corner_{side}",
        }),
    },
)  # fmt: skip
