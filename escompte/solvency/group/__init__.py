"""Group solvency (Directive, Articles 218 to 233; Articles 328 to 342)."""
