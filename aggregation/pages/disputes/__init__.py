"""The pages on which disputes are opened, followed and decided."""
