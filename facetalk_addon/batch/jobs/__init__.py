"""A batch's jobs, and the record of which are finished."""
