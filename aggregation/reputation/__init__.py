"""One look-up, from query to result."""
