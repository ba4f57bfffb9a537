"""The sidebar: properties, panels and thin operators."""
