import re
import tomllib

from tests.system.installation import ROOT


def test_the_lowest_version_allowed_of_each_dependency_is_the_one_that_is_tested():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pins = "".join(path.read_text() for path in ROOT.glob("requirements*.txt"))
    tested = dict(re.findall(r"^(\S+)==(\S+)", pins.lower().replace("_", "-"), re.M))
    ranges = project["dependencies"] + project["optional-dependencies"]["plot"]
    lowest = dict(re.match(r"([\w-]+)[^>]*>=([\d.]+)", each).groups() for each in ranges)
    assert lowest == {name: tested[name] for name in lowest}
