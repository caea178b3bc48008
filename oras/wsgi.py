import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "oras.settings")

_django = get_wsgi_application()

from oras.web.bodies import with_chunked_bodies  # noqa: E402 - It needs the apps to be loaded.

application = with_chunked_bodies(_django)
