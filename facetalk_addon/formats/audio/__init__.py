"""Read recordings, and write a line's sound."""
