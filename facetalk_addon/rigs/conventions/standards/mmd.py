"""MikuMikuDance. Its winks smile, so they do not serve for blinking."""

from ...convention import Convention

MMD = Convention(
    "MMD",
    visemes={"あ": "aa", "い": "ee", "う": "oo", "え": "eh", "お": "oh", "ん": "pp"},
    shapes={
        "まばたき": "eyeBlink",
        "ウィンク|ウィンク2": "winkLeft",
        "ウィンク右|ウィンク2右": "winkRight",
        "笑い": "eyeSquint*0.35",
        "びっくり": "eyeWide*0.7",
        "怒り": "browDown",
        "困る": "browWorry",
        "上": "browOuterUp",
        "にこり": "mouthSmile*0.7",
        "にやり|口角上げ": "mouthSmile",
        "口角下げ": "mouthFrown",
    },
    bones={"頭": "head", "首": "neck", "左目|目.L": "eye_left", "右目|目.R": "eye_right"},
    eye_gain=0.5,
)
