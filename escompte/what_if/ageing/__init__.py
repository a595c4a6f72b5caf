"""The study one year on, along one real-world path."""
