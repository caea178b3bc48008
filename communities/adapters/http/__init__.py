"""The one HTTP client for requests to other hosts, with its address guard and limits."""
