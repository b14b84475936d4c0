"""What two failures strand together. docs/several-failures.md gives the method."""
