"""What `facetalk batch` does: plan the jobs, and run each as `animate` would."""
