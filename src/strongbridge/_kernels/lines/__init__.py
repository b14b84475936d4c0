"""The geometry of a map's lines: where they meet, and which is nearest to a place."""
