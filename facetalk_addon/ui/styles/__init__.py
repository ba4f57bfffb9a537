"""Acting styles, as presets."""
