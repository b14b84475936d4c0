"""Tests of `strongbridge.access`."""
