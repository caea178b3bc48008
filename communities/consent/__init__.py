"""Consent: ratees, their accounts and addresses, their sharing decisions, and how those are enforced."""
