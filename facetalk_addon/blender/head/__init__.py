"""Add FaceTalk's own head to a scene."""
