"""Read photos, and draw contact sheets."""
