"""Tests of `strongbridge.page`."""
