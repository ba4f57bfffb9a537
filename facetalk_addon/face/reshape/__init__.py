"""The reference head in other shapes."""
