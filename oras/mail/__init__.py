"""Everything that the portal mails. No web request talks to the mail server: a worker does.

`watch` finds news in the database, `notifications` batches news into one digest for each user, and `outbox`
sends messages with retries. `preferences` and `unsubscribing` have the off switches. `unsolicited` is the one
way to mail people who have not signed up. It is used by `invitations`, and by `new_accounts` for an account
that a community has newly attested. `attention` is the managers' weekly mail.
"""
