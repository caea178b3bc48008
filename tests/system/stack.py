"""The Compose file's own commands and variables, run as plain processes."""

import json
import re
import sys

import yaml

from tests.system.installation import ROOT, Installation, eventually, free_port

COMPOSE = yaml.safe_load((ROOT / "docker/compose.yaml").read_text())["services"]
DOCKERFILE = (ROOT / "docker/Dockerfile").read_text().replace("\\\n", "")
BASE_URL = "https://oras.example"
METRICS_TOKEN = "for-prometheus"


def instruction(name):
    return re.findall(rf"^{name} (.*)", DOCKERFILE, re.MULTILINE)[-1]


class Stack(Installation):
    """Only addresses differ: the port, the data directory and the two services are the test's own."""

    def __init__(self, folder, database, broker, **variables):
        super().__init__(folder, database, broker, ORAS_BASE_URL=BASE_URL, **variables)
        image = dict(pair.split("=") for pair in instruction("ENV").split())
        self.env = image | COMPOSE["web"]["environment"] | {"ORAS_METRICS_TOKEN": METRICS_TOKEN} | self.env
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.headers = {"Host": "oras.example", "X-Forwarded-Proto": "https", "Origin": BASE_URL}
        self.processes = {}

    def command_of(self, service):
        own = {"0.0.0.0": "127.0.0.1", "8000": self.port}
        return [own.get(word, word) for word in COMPOSE[service]["command"]]

    def start_all(self, service):
        replicas = COMPOSE[service].get("deploy", {}).get("replicas", 1)
        self.processes[service] = [self.start(*self.command_of(service)) for _ in range(replicas)]

    def up(self):
        for service in "web", "worker", "beat":
            self.start_all(service)
        eventually(lambda: self.http.get(f"{self.url}/healthz").is_success)

    def is_healthy(self):
        _, *check = json.loads(instruction("HEALTHCHECK").partition("CMD")[2])
        arguments = [word.replace("8000", str(self.port)) for word in check]
        return self.start(*arguments, command=[sys.executable]).wait(30) == 0

    def logs(self):
        chosen = [process for processes in self.processes.values() for process in processes]
        return [json.loads(line) for process in chosen for line in process.log.read_text().splitlines()]
