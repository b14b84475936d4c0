"""Tests of `strongbridge._inputs`."""
