"""From what a user types to what the engine needs."""
