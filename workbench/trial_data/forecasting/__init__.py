"""When a running trial will have its events."""
