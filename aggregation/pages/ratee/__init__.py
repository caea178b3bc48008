"""The pages of the person rated, under /me/."""
