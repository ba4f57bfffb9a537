"""The buttons that cast the people of a dialogue."""
