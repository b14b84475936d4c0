"""Who is served from some sources or to some targets, and what failures cut off."""
