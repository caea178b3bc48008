"""Sites, which show a ratee's reputation with their permission. docs/reference/sites.md has the rules.

- `registration` and `pages` register and manage a site, and `credentials` issues and checks its secrets.
- `authorization` and `tokens` are the OpenID Connect endpoints. They are built on django-allauth, which
  `provider` configures. All use of its private parts is in `oras.allauth_hooks`.
- `grants` makes and ends each permission, and `results` works out what it shows. `api` serves that to the
  site, and `consent` to the ratee.
- `changes` finds what to announce, `webhooks` queues and retries it, and `posting` sends it.
"""
