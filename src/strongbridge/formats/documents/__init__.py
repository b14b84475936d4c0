"""Nested formats, which describe their vertices and edges."""
