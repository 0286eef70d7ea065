"""From one function to a whole endpoint: for the built-in closed forms, and for users' own."""
