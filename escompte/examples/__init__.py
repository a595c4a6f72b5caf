"""The example studies. Every policy, asset and rate in them is synthetic, and drawn from a fixed seed."""
