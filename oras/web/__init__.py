"""What belongs to every page: security headers, limits on requests, and the pages in the footer."""
