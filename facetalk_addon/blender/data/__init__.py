"""What FaceTalk stores in a .blend, and access to characters, actions, curves and drivers."""
