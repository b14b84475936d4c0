"""Tests of `strongbridge._kernels`."""
