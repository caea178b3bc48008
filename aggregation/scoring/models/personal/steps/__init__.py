"""Building blocks shared by the personal models, whose score depends on who asks."""
