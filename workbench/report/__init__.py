"""Results for people to read. Everything here works from the plain result."""
