"""Read SSML and MaryXML into tokens."""
