"""What every design shares: one comparison, its bounds, stopping, monitoring, tables and words."""
