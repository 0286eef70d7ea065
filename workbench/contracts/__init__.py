"""What a design may ask of any endpoint, and how one is found by its name."""
