"""Head geometry in numpy: the reference head, its skin simulation, and fitting it to others."""
