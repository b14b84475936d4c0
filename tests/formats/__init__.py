"""Tests of `strongbridge.formats`."""
