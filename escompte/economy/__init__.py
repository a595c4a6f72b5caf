"""Interest-rate curves and risk-neutral scenarios."""
