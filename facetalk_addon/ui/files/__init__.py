"""The entries in File > Import and File > Export."""
