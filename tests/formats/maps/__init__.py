"""Tests of `strongbridge.formats.maps`."""
