"""Importing a file of feedback into the database, by command or by upload. `communities.files` parses it.

The module `importing` works through the file in batches. For each batch, `candidates` loads the stored
ratings that its rows might match, and `planner` decides on an action for each row: add, update, remove or
keep. `writer` applies the actions and records them in the `journal`, which `undo` reads. The report is made
from the actions, and a dry run stops before they are written.
"""
