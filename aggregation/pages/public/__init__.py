"""The pages that need no sign-in: public profiles, badges and certificates."""
