"""Find landmarks, silhouettes and depth in the photos."""
