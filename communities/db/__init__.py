"""Database helpers that know nothing of reputation: bulk writes, ANALYZE, hashing and encryption."""
