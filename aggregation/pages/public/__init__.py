"""The pages that need no sign-in: public profiles, certificates and the buyer's side of a proof request."""
