"""The reference head as data: its meshes, anatomy and landmarks."""
