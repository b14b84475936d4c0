"""Dominator trees: static, certified, and under each kind of update."""
