"""Tests of `strongbridge.results`."""
