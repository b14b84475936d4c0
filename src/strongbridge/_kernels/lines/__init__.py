"""Where the lines of a map meet."""
