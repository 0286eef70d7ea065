"""Co-primary endpoints: each has the whole alpha, and the trial wins only if all are rejected."""
