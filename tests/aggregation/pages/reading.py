from html import unescape

from django.utils.html import strip_tags


def visible(response):
    """A page's text, with one space in place of every tag."""
    return " ".join(unescape(strip_tags(response.text.replace("<", " <"))).split())
