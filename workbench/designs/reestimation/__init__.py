"""One comparison whose last stage grows if the interim result is promising."""
