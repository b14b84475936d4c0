"""Maps: OpenStreetMap, GIS layers and GMNS, places on them, and layers to save."""
