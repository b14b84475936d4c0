"""Tests of `strongbridge.remedies`."""
