"""The app that turns stored feedback into scores and verdicts, and serves them in pages and the API."""
