"""What feedback means: queries, scores, saved profiles, pages and the API."""
