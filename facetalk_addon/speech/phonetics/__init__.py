"""IPA phones and language tags."""
