"""The steps that the personal models share."""
