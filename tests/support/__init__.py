"""Brute-force oracles, generators of cases, and the checks that compare the two."""
