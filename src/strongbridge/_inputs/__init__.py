"""From a caller's values to checked indices."""
