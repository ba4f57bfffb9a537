"""The panels for the skin and muscles of FaceTalk's own heads."""
