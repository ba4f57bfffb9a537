"""Head, brows, eyes and emotion: one file for each rule."""
