"""Files that refer to a graph's vertices: weights, coordinates and updates."""
