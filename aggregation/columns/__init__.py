"""From feedback rows to the columns that scoring reads, and the caches on the way."""
