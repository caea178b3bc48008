"""Who shares what: accounts, ratees and their addresses, their decisions, and the holds that keep those."""
