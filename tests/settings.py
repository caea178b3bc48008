"""The product's settings on a throwaway data directory. A developer's own ORAS_ variables do not apply.

ORAS_TEST_DATABASE_URL and ORAS_TEST_REDIS_URL run the suite on PostgreSQL and Redis, in a database and under
a key prefix that are made for this run alone.
"""

import atexit
import os
import secrets
import shutil
import tempfile

from oras.runtime import tuning

tuning.for_bulk_work()  # The tests run with the same settings as commands do.

for _name in list(os.environ):
    if _name.startswith("ORAS_") and not _name.startswith(("ORAS_TEST_", "ORAS_OTC_")):
        del os.environ[_name]
os.environ["ORAS_DATA_DIR"] = _folder = tempfile.mkdtemp(prefix="oras-test-")
os.environ["ORAS_DATABASE_URL"] = os.environ.get("ORAS_TEST_DATABASE_URL", "")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)

from oras.settings import *  # noqa: E402, F403
from oras.settings import DATABASES  # noqa: E402

_postgresql = DATABASES["default"]["ENGINE"].endswith("postgresql")
# SQLite gets a real file: tests read its bytes, and use it from several threads.
DATABASES["default"]["TEST"] = {
    "NAME": f"oras_test_{secrets.token_hex(4)}" if _postgresql else f"{_folder}/test.sqlite3"
}
if not _postgresql:  # A test's database need not survive a power cut.
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
DATABASES["default"]["CONN_MAX_AGE"] = 0
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # Otherwise every test client scans all static files.
