"""Import and export characters, and open the scene that the command line works in."""
