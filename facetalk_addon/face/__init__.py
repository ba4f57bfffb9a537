"""Head geometry, in numpy."""
