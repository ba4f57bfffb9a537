"""The rigs of particular character generators, libraries and rigging tools."""
