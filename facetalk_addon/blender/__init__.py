"""Scene work. Everything here needs bpy."""
