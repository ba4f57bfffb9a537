"""Make an Utterance from subtitles, or from another tool's timing."""
