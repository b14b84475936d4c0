"""Tests of `strongbridge.multiple_failures`."""
