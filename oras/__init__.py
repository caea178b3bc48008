"""The site: settings, sign-in, URLs, the Celery app, and the commands that run it all."""
