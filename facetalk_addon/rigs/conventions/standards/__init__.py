"""Naming standards that characters from many tools follow."""
