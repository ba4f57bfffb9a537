"""Parse plain text, SSML and dialogues into a Script."""
