"""The search for the worst k failures. docs/several-failures.md gives the method."""
