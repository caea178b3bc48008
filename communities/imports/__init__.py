"""Bringing a file into the database, by command or by upload. `communities.files` parses it.

`importing` takes the file a batch at a time. For each batch, `candidates` loads the stored ratings that its
rows may be, `planner` turns both into actions, and `writer` applies those and records them in the `journal`.
The report is made from the actions, and a dry run stops before they are written. `undo` reads the journal.
"""
