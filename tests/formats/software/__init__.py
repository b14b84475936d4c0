"""Tests of `strongbridge.formats.software`."""
