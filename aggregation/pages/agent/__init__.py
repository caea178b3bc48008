"""The pages on which a signed-in user looks someone up and explores the result."""
