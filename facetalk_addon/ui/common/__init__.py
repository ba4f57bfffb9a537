"""What the panels and operators share."""
