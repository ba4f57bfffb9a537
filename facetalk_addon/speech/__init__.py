"""Make an Utterance from a voice, a recording or another tool's timing."""
