"""Real servers on loopback, which end with the test that started them."""
import glob
import os
import random
import re
import shutil
import signal
import socket
import subprocess
import tempfile
import time
import urllib.error
import urllib.request
from pathlib import Path

from citygen import Client

ROOT = Path(__file__).resolve().parents[3]
BIN = Path(os.environ.get("CITYGEN_BIN", ROOT / "build/bin"))
SERVER = str(BIN / "citygen-server")
# How long a test waits for what must happen. None relies on its being short.
PATIENCE = 120
# The caller's own settings must not reach the servers.
ENVIRONMENT = {k: v for k, v in os.environ.items()
               if k == "CITYGEN_ASSERT" or not k.startswith(("CITYGEN_", "PG"))}


def eventually(condition, what="the condition"):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.02)
    return result


def private_address(beside=None):
    """A loopback address that nothing else uses, so a port stays free while its server is down."""
    host = "127." + ".".join(str(random.SystemRandom().randrange(2, 250)) for _ in range(3))
    if beside:
        host, port = beside.split(":")
        with socket.create_server((host, int(port))), socket.create_server((host, 0)) as probe:
            return f"{host}:{probe.getsockname()[1]}"
    with socket.socket() as probe:
        probe.bind((host, 0))
        return f"{host}:{probe.getsockname()[1]}"


def http_get(url, data=None, headers=None):
    """The status and body; status 0 if nothing listens."""
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    request = urllib.request.Request(url, data, headers or {})
    try:
        with opener.open(request, timeout=PATIENCE) as reply:
            return reply.status, reply.read()
    except urllib.error.HTTPError as error:
        return error.code, error.read()
    except (urllib.error.URLError, ConnectionError):
        return 0, b""


def run_server(*arguments, env=None):
    """For a command that ends by itself. Its listeners, should it get that far, are private."""
    quiet = {"CITYGEN_LISTEN": "127.0.0.1:0", "CITYGEN_HTTP": "off", "CITYGEN_METRICS": "off",
             "CITYGEN_STORE": ":memory:"}
    return subprocess.run([SERVER, *map(str, arguments)], capture_output=True, text=True,
                          timeout=PATIENCE, env={**ENVIRONMENT, **quiet, **(env or {})})


class Server:
    def __init__(self, store, *arguments, env=None, prefix=(), address=None,
                 metrics_address=None):
        self.store = str(store)
        self.address = address or private_address()
        # One host has both of a replica's ports, so that it can go by a name.
        self.http = private_address(None if address else self.address)
        self.metrics_address = metrics_address or private_address()
        self._command = [*prefix, SERVER, "--store", self.store, "--listen", self.address, "--http",
                         self.http, "--metrics", self.metrics_address, *map(str, arguments)]
        self._env = {**ENVIRONMENT, **(env or {})}
        self._log = tempfile.NamedTemporaryFile("a")
        self._clients = []
        self.start()

    def start(self):
        self.process = subprocess.Popen(self._command, stdout=subprocess.PIPE, stderr=self._log,
                                        text=True, env=self._env)
        with self.process.stdout as output:
            ready = re.match(r"citygen-server ready grpc=(\S+)", output.readline())
        assert ready, self.log()
        self.address = ready[1]

    def client(self, author="", **options):
        self._clients.append(Client(self.address, author=author,
                                    **{"retry_seconds": 0, "timeout": PATIENCE, **options}))
        return self._clients[-1]

    def log(self):
        return Path(self._log.name).read_text()

    def complaints(self):
        """The log without its routine lines, which would bury a sanitizer's report."""
        return re.sub(r"(?m)^\S+ info: .*\n", "", self.log())[-20000:]

    def metric(self, name, **labels):
        """The sum of the series that have these labels."""
        text = http_get(f"http://{self.metrics_address}/metrics")[1].decode()
        series = re.findall(rf"^citygen_{name}(\{{.*\}})? (\S+)$", text, re.MULTILINE)
        return sum(float(value) for found, value in series
                   if all(f'{key}="{wanted}"' in found for key, wanted in labels.items()))

    def peak_bytes(self):
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return 1024 * int(re.search(r"VmHWM:\s*(\d+)", status)[1])

    def kill(self):
        assert self.process.poll() is None, self.complaints()
        self.process.kill()
        self.process.wait()

    def stop(self):
        """A sanitizer's report, like a crash, shows in the exit code."""
        self.process.send_signal(signal.SIGCONT)
        self.process.terminate()
        try:
            assert self.process.wait(PATIENCE) == 0, self.complaints()
        finally:
            self.process.kill()

    def restart(self):
        self.stop()
        self.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for client in self._clients:
            client.close()
        if self.process.returncode != -signal.SIGKILL:
            self.stop()


class Daemon:
    """Another program, in the foreground."""

    def __init__(self, *command, env=None, **options):
        self._log = tempfile.NamedTemporaryFile("a")
        self.process = subprocess.Popen(list(map(str, command)), stdout=self._log, stderr=self._log,
                                        env={**ENVIRONMENT, **(env or {})}, **options)

    def wait_for(self, condition):
        eventually(lambda: self.process.poll() is not None or condition())
        assert self.process.poll() is None, self.log()

    def log(self):
        return Path(self._log.name).read_text()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()


class Postgres:
    def __init__(self):
        self._programs = Path(max(glob.glob("/usr/lib/postgresql/*/bin")))
        self._folder = tempfile.mkdtemp(prefix="citygen-postgres-")
        # PostgreSQL will not run as root.
        self._user = {"user": "postgres", "group": "postgres"} if os.geteuid() == 0 else {}
        if self._user:
            shutil.chown(self._folder, **self._user)
        self.host, self.port = private_address().split(":")
        self._databases = 0
        self._run("initdb", "--no-sync", "--auth=trust", "--username=citygen", "--locale=C")
        Path(self._folder, "pg_hba.conf").write_text("host all all 127.0.0.0/8 trust\n")
        self.start()

    def _run(self, program, *arguments):
        result = subprocess.run([self._programs / program, *arguments], cwd=self._folder, text=True,
                                env={**ENVIRONMENT, "PGDATA": self._folder}, capture_output=True,
                                **self._user)
        assert result.returncode == 0, result.stdout + result.stderr
        return result.stdout

    def start(self):
        self._run("pg_ctl", "start", "--wait", "--log=log", "-o",
                  f"-h {self.host} -p {self.port} -k ''")

    def crash(self):
        self._run("pg_ctl", "stop", "--wait", "--mode=immediate")

    def become_standby(self):
        self._run("pg_ctl", "stop", "--wait")
        Path(self._folder, "standby.signal").touch()
        self.start()

    def url(self, database="postgres"):
        return f"postgresql://citygen@{self.host}:{self.port}/{database}"

    def sql(self, url, statement):
        return self._run("psql", "-XAt", url, "-c", statement).strip()

    def new_database(self):
        self._databases += 1
        self.sql(self.url(), f"CREATE DATABASE test{self._databases}")
        return self.url(f"test{self._databases}")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if Path(self._folder, "postmaster.pid").exists():
            self.crash()
        shutil.rmtree(self._folder)
