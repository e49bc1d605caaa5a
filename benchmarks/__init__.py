"""Measurements that take too long for the tests. docs/benchmarks.md has the method and the figures."""
