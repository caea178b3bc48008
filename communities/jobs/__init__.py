"""Background jobs: enqueueing them, and the leases that let one worker at a time run each."""
