"""The margins of an FRPS and of Solvency I. Like the other rules, these name their runs and never start one."""
