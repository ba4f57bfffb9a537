"""The entries in File > Import and File > Export, and recordings dropped on the viewport."""
