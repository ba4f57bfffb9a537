"""The panel that rigs a head."""
