"""Add a head that is fitted to photos, and show the photos for correcting landmarks."""
