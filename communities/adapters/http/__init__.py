"""The HTTP client for all requests to other hosts.

The client refuses private network addresses unless they are allowed, and limits each reply's size and time.
"""
