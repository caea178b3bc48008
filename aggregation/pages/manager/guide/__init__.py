"""The pages that lead a manager from an uploaded file to its import, one question at a time.

A `Draft` holds the answers so far. Each question is a `Step`, and `views` shows the first that has no answer.
"""
