"""How a scenario's values may be typed, and how a section of keys is read."""
