"""Turn an Utterance into a Performance, and fit sparse keyframes to its curves."""
