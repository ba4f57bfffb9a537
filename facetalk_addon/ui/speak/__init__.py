"""The main panel, and the Speak button."""
