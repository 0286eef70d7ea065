"""What a protocol says of a comparison."""
