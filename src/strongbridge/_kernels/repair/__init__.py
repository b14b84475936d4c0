"""The default engine of `Connectivity`: local repair under any mix of updates."""
