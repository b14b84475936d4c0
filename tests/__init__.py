"""The suite. Its folders mirror those of the source, and `support` has the helpers."""
