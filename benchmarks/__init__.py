"""Timings, as ratios measured in one run."""

REPEATS = 3
