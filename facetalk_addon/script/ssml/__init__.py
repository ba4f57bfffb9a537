"""SSML and MaryXML to tokens."""
