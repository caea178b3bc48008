"""Disputes: a ratee objects to a rating, or any user to a text, and a manager or admin decides."""
