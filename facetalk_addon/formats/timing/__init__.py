"""Files of timed words, phones and mouth shapes."""
