"""FaceTalk's own JSON files, job sheets, and a VRM file's metadata."""
