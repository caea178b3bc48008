import re
import tomllib

from tests.system.installation import ROOT


def test_the_lowest_version_allowed_of_each_dependency_is_the_one_that_is_tested():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pins = "".join(path.read_text() for path in ROOT.glob("requirements*.txt"))
    tested = dict(re.findall(r"^(\S+)==(\S+)", pins.lower().replace("_", "-"), re.M))
    ranges = project["dependencies"] + project["optional-dependencies"]["plot"]
    lowest = dict(re.match(r"([\w-]+)[^>=]*[>=]=([\d.]+)", each).groups() for each in ranges)
    assert lowest == {name: tested[name] for name in lowest}


def test_one_module_uses_the_private_parts_of_allauth_and_only_the_tested_version_is_allowed():
    sources = [path for app in ("oras", "aggregation", "communities") for path in (ROOT / app).rglob("*.py")]
    private = re.compile(r"allauth\.[\w.]*internal|_get_login_attempts|_request_info")
    assert [path.name for path in sources if private.search(path.read_text())] == ["allauth_hooks.py"]
    assert re.search(r'"django-allauth\[.*\]==', (ROOT / "pyproject.toml").read_text())
