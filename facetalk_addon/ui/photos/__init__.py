"""The panel that makes a head from photos."""
