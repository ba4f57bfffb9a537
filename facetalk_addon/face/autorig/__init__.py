"""From any mesh of a head to its landmarks, cage and shapes. This needs no Blender."""
