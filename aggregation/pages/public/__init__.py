"""The pages that need no sign-in: public profiles, certificates, and buyers' requests for a reputation."""
