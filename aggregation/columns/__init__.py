"""Loading stored feedback as the NumPy arrays that scoring reads, and caching those arrays."""
