"""The projection of a fund, year by year, on arrays of lanes. A lane is one scenario of one run."""
