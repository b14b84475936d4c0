"""Tests of `strongbridge.questions`."""
