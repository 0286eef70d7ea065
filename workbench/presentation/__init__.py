"""A plain result as tables. Each kind of design supplies its own."""
