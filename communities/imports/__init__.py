"""Bringing a file into the database, by command or by upload. `communities.files` parses it."""
