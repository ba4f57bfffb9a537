"""The operating system's voices, through pyttsx3."""
