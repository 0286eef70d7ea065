"""Real trials: reading their data, testing them, and turning them into scenarios."""
