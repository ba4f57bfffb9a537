"""The buttons that write a script's marks."""
