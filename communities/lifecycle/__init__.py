"""Adding, suspending and removing a community."""
