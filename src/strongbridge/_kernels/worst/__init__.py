"""The search for the worst k failures.

docs/internals/several-failures.md gives the method.
"""
