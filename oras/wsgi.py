import gc
import os

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "oras.settings")

_django = get_wsgi_application()

from oras.web.bodies import with_chunked_bodies  # noqa: E402 - It needs the apps to be loaded.

application = with_chunked_bodies(_django)

# Load every view now and exempt it from garbage collection, which would scan it all during each batch.
get_resolver().url_patterns  # noqa: B018
gc.freeze()
gc.set_threshold(20_000)
