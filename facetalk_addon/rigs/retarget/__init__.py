"""Turn a Performance into values for a character's own controls."""
