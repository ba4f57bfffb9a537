"""A dialogue's cast, and idling."""
