"""Tests of `strongbridge.cli`."""
