"""Other people's clients connect to a running portal, with the settings in docs/reference/sites.md."""

import hashlib
import json
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from html import unescape

import httpx
import pytest
from allauth.idp.oidc.models import Client
from django.contrib.auth.hashers import make_password

from tests.clients.conftest import HERE, need
from tests.portal import ALEX
from tests.system.installation import ROOT, eventually, free_port, stop

pytestmark = pytest.mark.slow

RELEASED_SECRET = "an-invented_secret-as_release-0_2_0-made_it"


def store_released_secret(client_id):
    Client.objects.filter(pk=client_id).update(secret=make_password(RELEASED_SECRET))


@contextmanager
def site(portal, command, callback, *options, released_secret=False):
    """Register a site and start it. Yields the browser of a seller who is signed in to the portal."""
    url = f"http://127.0.0.1:{(port := free_port())}"
    given = portal.run("site", "add", f"Site {port}", "--redirect-uri", url + callback, *options, "--json")
    if released_secret:
        portal.call(store_released_secret, given["client_id"])
    secret = RELEASED_SECRET if released_secret else given["client_secret"]
    variables = f"ISSUER={portal.url} CLIENT_ID={given['client_id']} CLIENT_SECRET={secret} PORT={port}"
    process = portal.start(*variables.split(), *command, command=["env"])
    with httpx.Client(base_url=url, follow_redirects=True, trust_env=False, timeout=60) as browser:
        browser.cookies.set("oras_session", portal.session, "127.0.0.1")
        try:
            eventually(lambda: process.poll() is not None or browser.get("/"))
            yield browser
        finally:
            stop(process)
            print(process.log.read_text())  # pytest shows it if the test fails.


def connect(browser, path="/connect"):
    """Go from the site's button to its last page, and send the last form of each page on the way."""
    page = browser.get(path)
    for _ in range(3):
        if forms := re.findall(r'<form[^>]* action="(.*?)"(.*?)</form>', page.text, re.DOTALL):
            action, form = forms[-1]
            fields = httpx.QueryParams({"action": "grant"} if "grant" in form else {})
            for name, value in re.findall(r'type="hidden" name="(\w+)" value="(.*?)"', form):
                fields = fields.add(name, unescape(value))
            data = {name: fields.get_list(name) for name in fields}
            page = browser.post(page.url.join(unescape(action)), data=data)
    return page


def ask(portal, seller):
    headers = {"Authorization": f"Bearer {seller['access_token']}"}
    return portal.http.post(f"{portal.url}/api/v1/me/reputation", json={}, headers=headers).json()


def assert_connected(portal, seller):
    result = ask(portal, seller)
    assert (result["ratee"], result["count"]) == (seller["sub"], 10)
    digest = hashlib.sha256(seller["refresh_token"].encode()).hexdigest()
    assert portal.sql(f"SELECT type FROM allauth_idp_oidc_token WHERE hash = '{digest}'") == [("rt",)]


def test_openid_client_connects_refreshes_and_disconnects(portal, node):
    with site(portal, [node, HERE / "openid_client.js"], "/callback", released_secret=True) as browser:
        for query in "", "?max_age=3600&response_mode=form_post":
            assert_connected(portal, seller := connect(browser, f"/connect{query}").json())
        browser.get("/disconnect")
        assert "unknown or expired" in ask(portal, seller)["detail"]
        assert "The site ended the connection" in browser.get(f"{portal.url}/me/sites/").text


def test_auth_js_connects_with_its_defaults(portal, node):
    with site(portal, [node, HERE / "authjs.js"], "/auth/callback/oras") as browser:
        assert_connected(portal, connect(browser).json())


def test_passport_connects_where_pkce_is_optional(portal, node):
    with site(portal, [node, HERE / "passport.js"], "/callback", "--pkce-optional") as browser:
        assert_connected(portal, connect(browser).json())


def test_django_allauth_connects(portal):
    command = [sys.executable, HERE / "allauth_site.py"]
    with site(portal, command, "/accounts/oidc/oras/login/callback/") as browser:
        assert_connected(portal, connect(browser).json())


def test_mod_auth_openidc_connects_and_refreshes(portal):
    need("/usr/lib/apache2/modules/mod_auth_openidc.so", "install Debian's libapache2-mod-auth-openidc")
    command = ["/usr/sbin/apache2", "-DFOREGROUND", "-d", portal.folder, "-f", HERE / "mod_auth_openidc.conf"]
    with site(portal, command, "/reputation/callback") as browser:
        assert_connected(portal, seller := connect(browser).headers)
        refreshed = browser.get("/reputation/callback?info=json&access_token_refresh_interval=0").json()
    assert refreshed["access_token"] != seller["access_token"]
    assert ask(portal, refreshed)["ratee"] == seller["sub"]


def run(folder, *command, **variables):
    done = subprocess.run(command, cwd=folder, env=variables, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def generated(portal, node, tmp_path):
    """A folder with the portal's schema, and the variables with which a generated client calls the API."""
    (tmp_path / "schema.json").write_bytes(portal.http.get(f"{portal.url}/api/v1/schema").content)
    with site(portal, [node, HERE / "openid_client.js"], "/callback") as browser:
        token = connect(browser).json()["access_token"]
    variables = {"ISSUER": portal.url, "ACCESS_TOKEN": token, "API_KEY": portal.api_key, "RATEE": ALEX}
    return tmp_path, portal.env | variables


def assert_answered(portal, variables, output):
    result = ask(portal, {"access_token": variables["ACCESS_TOKEN"]})
    low, level = pytest.approx(result["interval"][0], abs=1e-4), result["verdict"]["level"]
    # 0.65625 is the ORAS paper's own figure for these ratings.
    assert json.loads(output) == {"count": 10, "low": low, "level": level, "score": 0.65625}


def test_a_generated_typescript_client_compiles_and_calls_the_api(portal, node, generated):
    (folder, variables), tools = generated, HERE / "node_modules/.bin"
    (folder / "node_modules").symlink_to(HERE / "node_modules")
    shutil.copy(HERE / "typed_client.ts", folder / "client.mts")
    run(folder, node, tools / "openapi-typescript", "schema.json", "--output", "oras.d.ts")
    run(folder, node, tools / "tsc", "--strict", "--module", "nodenext", "--skipLibCheck", "client.mts")
    assert_answered(portal, variables, run(folder, node, "client.mjs", **variables))


def test_a_generated_python_client_calls_the_api(portal, generated):
    (folder, variables), tools = generated, HERE / ".venv/bin"
    generator = need(tools / "openapi-python-client", "run `make clients`")
    options = "--path", "schema.json", "--meta", "none", "--fail-on-warning"
    run(folder, generator, "generate", *options, PATH=str(tools))
    script = shutil.copy(HERE / "generated_client.py", folder)
    assert_answered(portal, variables, run(folder, tools / "python", script, **variables))


def test_the_manual_shows_only_settings_that_these_tests_run():
    def lines(text):
        return [line.strip() for line in text.splitlines() if line.strip()]

    guide = (ROOT / "docs/reference/sites.md").read_text().partition("## Tested clients")[2]
    shown = re.findall(r"`tests/clients/([\w.]+)`.*?```\w+\n(.*?)```", guide, re.DOTALL)
    assert len(shown) == 7
    for name, block in shown:
        assert set(lines(block)) - set(lines((HERE / name).read_text())) == set(), name
