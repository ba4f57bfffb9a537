"""The main panel, under which the other features put theirs, and the choice of a character."""
