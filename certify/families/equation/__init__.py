"""Linear differential equations on a path, with conditions at its ends."""
