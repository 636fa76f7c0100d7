"""A follower's displacement against the cam's angle. Nothing here knows a radius."""
