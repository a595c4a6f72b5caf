"""IFRS 17. Like the solvency rules, these are pure functions of the projection's values."""
