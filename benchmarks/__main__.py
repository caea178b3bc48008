"""Run the benchmarks, each in a process and a portal of its own, and print one Markdown table."""

import argparse
import json
import os
import platform
import sys
import tempfile

from tests.system.installation import ROOT, Installation

SUITES = ["startup", "lookups", "first", "intake", "increment", "otc", "refreshes", "overview"]
ON_REQUEST = ["shapes", "webhooks", "withdrawals", "load"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "suites", nargs="*", help=f"default: {', '.join(SUITES)}; also {', '.join(ON_REQUEST)}"
    )
    parser.add_argument("--postgresql", default="postgresql://postgres@127.0.0.1/postgres", metavar="URL")
    parser.add_argument("--only", choices=["sqlite", "postgresql"])
    parser.add_argument("--shrink", type=int, default=1, metavar="N", help="divide the large sizes by N")
    options = parser.parse_args()
    if unknown := set(options.suites) - {*SUITES, *ON_REQUEST}:
        parser.error(f"unknown suites: {', '.join(unknown)}")

    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print("| Work | Database | Measured | Baseline | Result | Target | Met |\n|---|---|---|---|---|---|---|")
    for suite in options.suites or SUITES:
        for name, url in {"SQLite": "", "PostgreSQL": options.postgresql}.items():
            if options.only in (None, name.lower()) and (url or suite != "load"):
                _run(suite, name, url, options.shrink)


def _run(suite: str, name: str, url: str, shrink: int) -> None:
    variables = {
        "DJANGO_SETTINGS_MODULE": "benchmarks.site",
        "PYTHONPATH": str(ROOT),
        "ORAS_LOOK_UPS_PER_MINUTE": "1000000",
        "BENCHMARK_SHRINK": str(shrink),
    }
    with tempfile.TemporaryDirectory() as folder, Installation(folder, url, "", **variables) as site:
        site.run("migrate")
        process = site.start("-m", "benchmarks.suite", suite, command=[sys.executable])
        failed, lines = process.wait(), process.log.read_text().splitlines()
        if failed:
            sys.exit("\n".join(lines))
    for line in lines:
        if line.startswith('["'):
            work, *cells = json.loads(line)
            print("| " + " | ".join([work, name, *cells]) + " |", flush=True)
        else:
            print(line, file=sys.stderr)


main()
