"""Where feedback comes from: communities, accounts, consent, and the ways feedback is taken in."""
