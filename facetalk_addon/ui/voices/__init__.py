"""Choosing and downloading voices."""
