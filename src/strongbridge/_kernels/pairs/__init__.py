"""What two failures strand together.

docs/internals/several-failures.md gives the method.
"""
