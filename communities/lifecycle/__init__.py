"""Adding a community to the portal, and removing one."""
