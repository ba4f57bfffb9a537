"""Child processes, progress reports and downloaded models."""
