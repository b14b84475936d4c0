"""Tests of the build, the benchmarks, the oracle and the longer checks."""
