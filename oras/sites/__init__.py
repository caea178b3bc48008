"""Sites, which show a ratee's reputation with their permission. docs/sites.md is the guide for one.

django-allauth speaks OpenID Connect, adapted by `provider` and `consent`. `grants` keeps each permission and
works out what it shows, which `api` serves. `changes` finds what to announce, and `webhooks` delivers it.
"""
