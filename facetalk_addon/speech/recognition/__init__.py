"""Find the words and phones in a recording."""
