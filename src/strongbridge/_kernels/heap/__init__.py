"""Heaps: which references count, and which objects are worth showing."""
