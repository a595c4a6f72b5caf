"""What a study asks beyond its own valuation: variants, targets and an outlook, read and checked."""
