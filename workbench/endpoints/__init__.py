"""What a trial measures. Each endpoint has one home here, and imports no other."""
