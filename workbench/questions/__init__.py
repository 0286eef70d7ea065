"""What can be asked of any design that is held fixed. Each is written once, for every kind."""
