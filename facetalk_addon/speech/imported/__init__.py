"""Other tools' timing and subtitles to an Utterance."""
