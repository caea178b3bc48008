"""All mail. Only workers talk to the mail server.

`watch` finds news in the database, `notifications` batches news into one digest for each user, and `outbox`
sends messages with retries. `preferences` and `unsubscribing` have the off switches. `unsolicited` is the one
way to mail people who have not signed up, and `new_accounts` times what follows a new attestation.
"""
