"""Lip sync: move the lips, jaw and tongue to the phones."""
