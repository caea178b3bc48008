"""All mail. Only workers talk to the mail server.

`watch` finds news in the database, `notifications` batches news into one digest for each user, and `outbox`
sends messages with retries. `preferences` is the page with the off switches.
"""
