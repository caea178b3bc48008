"""The web pages, in a package for each kind of visitor."""
