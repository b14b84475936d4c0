"""Formats with one edge a row, and the guessing that they need."""
