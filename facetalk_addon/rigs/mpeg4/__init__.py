"""Convert between muscles and MPEG-4's FAPs, through the reference head's feature points."""
