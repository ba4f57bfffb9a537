"""The acting rules, which move the head, brows and eyes and show emotion."""
