"""Speed and memory targets; README.md leads to the method and the figures.

Each module here is one subject: a docstring, whose first line is its title, and
a function `run` that yields `harness.tables.Table`s.
"""
