"""The Acting panel and its style presets."""
