"""The commands, by the job that they do. Each is its options and one call."""
