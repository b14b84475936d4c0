"""Several failures at once: every pair that matters, and the worst k."""
