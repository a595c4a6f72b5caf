"""A study into tasks, and their outputs into a result. One process and a fleet of workers run the same plan."""
