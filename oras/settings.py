"""Settings. Everything an operator may change is an `ORAS_` variable (docs/reference/deployment.md)."""

import math
import re
from pathlib import Path
from urllib.parse import parse_qsl, urlencode, urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

from oras import __version__
from oras.monitoring.logs import logging_config
from oras.runtime.datadir import data_dir, optional_secret, private_folder, secret

env = environ.Env()


def _number(name: str, default: float, *, least: float = 0) -> float:
    try:
        value = float(env.str(name, "") or default)
    except ValueError:
        value = math.nan
    if not least <= value < 1e9:
        raise ImproperlyConfigured(f"{name} must be a number from {least:g} to below a billion.")
    return value


def _with_certificate_checks(url: str) -> str:
    """Add options to a rediss:// URL that make Kombu verify the server's TLS certificate.

    Without them it accepts any certificate. Options that the URL already has are kept.
    """
    parts = urlsplit(url)
    if parts.scheme != "rediss":
        return url
    options = {"ssl_cert_reqs": "required", "ssl_check_hostname": "true"} | dict(parse_qsl(parts.query))
    if not re.fullmatch("required|optional|none|CERT_(REQUIRED|OPTIONAL|NONE)", options["ssl_cert_reqs"]):
        raise ImproperlyConfigured("ORAS_REDIS_URL must give ssl_cert_reqs as required, optional or none.")
    return parts._replace(query=urlencode(options)).geturl()


# A wheel carries templates/ and static/ inside this package; a checkout has them beside it.
_PACKAGE = Path(__file__).resolve().parent
_ASSETS = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent

ORAS_DATA_DIR = private_folder(data_dir())
ORAS_DEMO = env.bool("ORAS_DEMO", False)
ORAS_EXAMPLES = "oras.demo.stories.STORIES" if ORAS_DEMO else None
ORAS_BASE_URL = env.str("ORAS_BASE_URL", "").strip().rstrip("/")
if ORAS_BASE_URL and not re.fullmatch(r"https?://([\w.-]+|\[[0-9a-fA-F:]+\])(:\d{1,5})?", ORAS_BASE_URL):
    raise ImproperlyConfigured(
        "ORAS_BASE_URL must be https:// or http:// and a host, with no path, as in https://oras.example.com."
    )
# `serve` sets this for its children. An invitation's link begins with it while ORAS_BASE_URL is not set.
ORAS_LOCAL_URL = env.str("ORAS_LOCAL_URL", "http://127.0.0.1:8000")
ORAS_METRICS_TOKEN = env.str("ORAS_METRICS_TOKEN", "").strip()

SECRET_KEY = secret("secret")
ORAS_RATER_KEY = secret("rater")
ORAS_CREDENTIALS_KEY = secret("credentials")
ORAS_OLD_CREDENTIALS_KEY = optional_secret("old_credentials")

DEBUG = env.bool("ORAS_DEBUG", False)
_host = urlsplit(ORAS_BASE_URL).hostname or "localhost"
ALLOWED_HOSTS = [
    _host,
    "localhost",
    "127.0.0.1",
    "[::1]",
    *map(str.strip, env.list("ORAS_OTHER_HOSTS", default=[])),
]
CSRF_TRUSTED_ORIGINS = [ORAS_BASE_URL] if ORAS_BASE_URL else []
if ORAS_BASE_URL.startswith("https://"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = [r"^(healthz|readyz|metrics)$"]  # These are asked from behind the proxy.
    SECURE_HSTS_SECONDS = 365 * 86_400
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
# Browsers share cookies between the ports of a host, and the demo may run beside a real portal.
SESSION_COOKIE_NAME = "oras_demo_session" if ORAS_DEMO else "oras_session"

INSTALLED_APPS = [
    "oras",
    "aggregation",
    "communities",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "allauth",
    "allauth.account",
    "allauth.idp.oidc",
    "allauth.mfa",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
    "simple_history",
]
MIDDLEWARE = [
    "oras.monitoring.metrics.TimeRequests",
    "django.middleware.security.SecurityMiddleware",
    "oras.web.middleware.ContentSecurityPolicy",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "oras.web.bodies.RefuseLargeBodies",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "simple_history.middleware.HistoryRequestMiddleware",
    "oras.users.access.RestrictUsers",
    "oras.web.middleware.RefuseOverLimit",
]
if ORAS_DEMO:
    MIDDLEWARE.append("oras.demo.shortcuts.OpenExamples")
ROOT_URLCONF = "oras.urls"
WSGI_APPLICATION = "oras.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "oras.branding.pages.portal_context",
            ],
        },
    }
]
STATIC_URL = "/static/"
STATICFILES_DIRS = [_ASSETS / "static"]
WHITENOISE_USE_FINDERS = True  # No collectstatic step.

TIME_ZONE = "UTC"
LANGUAGE_CODE = env.str("ORAS_LANGUAGE", "en")
LOCALE_PATHS = [ORAS_DATA_DIR / "locale"]
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# Database

if _database_url := env.str("ORAS_DATABASE_URL", ""):
    _database = env.db_url_config(_database_url)
else:
    _database = {"ENGINE": "django.db.backends.sqlite3", "NAME": str(ORAS_DATA_DIR / "oras.sqlite3")}
if _database.get("ENGINE", "").endswith("sqlite3"):
    _database["OPTIONS"] = {
        # A transaction that starts as a reader cannot wait for the write lock; one that starts with it can.
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA secure_delete=ON; PRAGMA cache_size=-32000",
    }
elif _database.get("ENGINE", "").endswith("postgresql"):
    _database["OPTIONS"] = {"connect_timeout": 5, "prepare_threshold": 1} | _database.get("OPTIONS", {})
else:
    raise ImproperlyConfigured("ORAS_DATABASE_URL must begin with postgresql://.")
DATABASES = {"default": _database | {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}}

# Celery. A message only wakes a worker: the database says what is due.

if _redis_url := env.str("ORAS_REDIS_URL", ""):
    CELERY_BROKER_URL = _with_certificate_checks(_redis_url)
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "global_keyprefix": env.str("ORAS_REDIS_PREFIX", "oras:"),
        "socket_connect_timeout": 2,
        "socket_timeout": 2,
        "max_retries": 0,
    }
else:
    _queue = str(private_folder(ORAS_DATA_DIR / "queue"))
    CELERY_BROKER_URL = "filesystem://localhost//"
    CELERY_BROKER_TRANSPORT = "oras.runtime.queue:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "folder": _queue,
        "polling_interval": 0.5,
    }
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"
ORAS_LEASE_SECONDS = _number("ORAS_LEASE_SECONDS", 0)
ORAS_SLICE_SECONDS = _number("ORAS_SLICE_SECONDS", 30)
ORAS_MESSAGE_SECONDS = 900  # Long enough to wait behind many pulls, each of which takes a whole slice.
ORAS_TICK_SECONDS = _number("ORAS_TICK_SECONDS", 10, least=0.01)
CELERY_BEAT_SCHEDULE = {
    task: {"task": task, "schedule": ticks * ORAS_TICK_SECONDS, "options": {"expires": ORAS_MESSAGE_SECONDS}}
    for task, ticks in {
        "communities.tasks.dispatch_pulls": 1,
        "communities.tasks.dispatch_uploads": 3,
        "aggregation.tasks.dispatch_passes": 1,
        "aggregation.tasks.tidy": 90,
        "oras.tasks.dispatch_mail": 1,
        "oras.tasks.dispatch_notifications": 3,
        "oras.tasks.dispatch_site_changes": 1,
        "oras.tasks.dispatch_webhooks": 1,
        "oras.tasks.tidy": 90,
    }.items()
}

# Signing in

AUTH_USER_MODEL = "oras.User"
AUTHENTICATION_BACKENDS = [
    "oras.users.passwords.PasswordBackend",
    "allauth.account.auth_backends.AuthenticationBackend",  # Stored sessions may name it.
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ["UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword"]
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
ACCOUNT_LOGIN_METHODS = {"username", "email"}
ACCOUNT_SIGNUP_FIELDS = ["username*", "email", "password1*", "password2*"]
# With this setting, someone who types another's address cannot keep its owner from signing up.
ACCOUNT_PREVENT_ENUMERATION = "strict"
ACCOUNT_EMAIL_SUBJECT_PREFIX = ""  # `queue_mail` adds the portal's name to every subject.
ACCOUNT_ADAPTER = "oras.users.sign_in.AccountAdapter"
ACCOUNT_MAX_EMAIL_ADDRESSES = 20
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_EMAIL_CONFIRMATION_AUTHENTICATED_REDIRECT_URL = "/me/"
ACCOUNT_SIGNUP_REDIRECT_URL = "dashboard"
ACCOUNT_FORMS = {
    "signup": "oras.users.sign_up.SignupForm",
    "reset_password": "oras.users.passwords.ResetForm",
}
MFA_ADAPTER = "oras.users.two_factor.TwoFactorAdapter"
MFA_ALLOW_UNVERIFIED_EMAIL = True  # Otherwise a ratee with a second factor could never add an address.
MFA_TOTP_TOLERANCE = 1  # A code may be one period early or late.
IDP_OIDC_ADAPTER = "oras.sites.provider.ProviderAdapter"
IDP_OIDC_AUTH_METHODS = ["client_secret_basic", "client_secret_post"]
IDP_OIDC_SCOPE_CHOICES = ["openid", "reputation"]

# Limits. They are counted in the database, so they hold across processes and while Redis is down.

ORAS_LOOK_UPS_PER_MINUTE = int(_number("ORAS_LOOK_UPS_PER_MINUTE", 6_000))
ACCOUNT_RATE_LIMITS = {
    "signup": env.str("ORAS_SIGN_UP_RATE", "60/h/ip"),
    "login": env.str("ORAS_SIGN_IN_RATE", "120/m/ip"),
    "login_failed": "30/m/ip,10/5m/key",  # The key is a name at one IP address, or a user's second factor.
    "request_pull": "120/m/key",
    "login_failed_anywhere": "100/5m/key",
    "proof_request": env.str("ORAS_PROOF_REQUEST_RATE", "20/h/ip"),
}
ALLAUTH_TRUSTED_PROXY_COUNT = int(_number("ORAS_PROXY_COUNT", 0))
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "oras_cache",
        "OPTIONS": {"MAX_ENTRIES": 100_000},
    }
}

_mail = env.email_url_config(env.str("ORAS_EMAIL_URL", "") or "consolemail://")
globals().update(_mail)
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = env.str("ORAS_EMAIL_FROM", f"oras@{_host}")

# API

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["oras.users.authentication.ApiKeyAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["oras.users.authentication.MayLookUp"],
    "DEFAULT_PARSER_CLASSES": ["aggregation.api.codec.JsonParser"],
    "DEFAULT_RENDERER_CLASSES": ["aggregation.api.codec.JsonRenderer"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "aggregation.api.errors.handle",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "ORAS",
    "DESCRIPTION": "Local and global reputations, weighted as you choose.",
    "VERSION": __version__,
    "OAS_VERSION": "3.1.0",
    "SERVE_INCLUDE_SCHEMA": False,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"validatorUrl": None},
    "POSTPROCESSING_HOOKS": ["aggregation.api.schema.add_components"],
}

LOGGING = logging_config()
