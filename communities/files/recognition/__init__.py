"""Work out which column holds which field, from the words of its header and from its first cells."""
