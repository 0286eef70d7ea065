"""What a trial measures. Each endpoint has one home here, behind `contract`."""
