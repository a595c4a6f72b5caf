"""The HTTP API. It validates studies and queues them; it computes nothing."""
