"""Group sequential boundaries. This layer knows information and drift, and no endpoint."""
