"""What every layer uses: errors, limits, notices, plain data, numerics and compiling."""
