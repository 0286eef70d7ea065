"""A size that is found again from the pooled data, with no unblinding."""
