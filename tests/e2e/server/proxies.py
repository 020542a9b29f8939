"""What stands before servers and before PostgreSQL in a real installation, on loopback."""
import os
import socket
import socketserver
import struct
import tempfile
import threading
from pathlib import Path

from processes import ROOT, Daemon, http_get, private_address


class NameServer(socketserver.UDPServer):
    """Knows the IPv4 addresses of some names."""

    class Handler(socketserver.BaseRequestHandler):
        def handle(self):
            query, connection = self.request
            end = query.index(0, 12) + 5
            host = self.server.hosts.get(query[13:13 + query[12]].decode())
            answer = b""
            if host and query[end - 4:end - 2] == b"\0\1":
                answer = struct.pack("!HHHIH", 0xc00c, 1, 1, 60, 4) + socket.inet_aton(host)
            head = query[:2] + struct.pack("!5H", 0x8180, 1, bool(answer), 0, 0)
            connection.sendto(head + query[12:end] + answer, self.client_address)

    def __init__(self, hosts):
        super().__init__(("127.0.0.1", 0), self.Handler)
        self.hosts = hosts
        threading.Thread(target=self.serve_forever, daemon=True).start()


class HaProxy(Daemon):
    """With the shipped configuration, which knows the replicas by name."""

    def __init__(self, replicas, folder):
        self.address, self.web = private_address(), private_address()
        self._names = NameServer({f"server{number}": replica.address.split(":")[0]
                                  for number, replica in enumerate(replicas, start=1)})
        changes = {"bind :50051": f"bind {self.address}", "bind :8080": f"bind {self.web}",
                   "maxconn 12000": "maxconn 200", "last,libc,none": "none",
                   "parse-resolv-conf": "nameserver test %s:%d" % self._names.server_address}
        for number, replica in enumerate(replicas, start=1):
            for port, address in [(50051, replica.address), (8080, replica.http)]:
                changes[f"server{number}:{port}"] = f"server{number}:{address.split(':')[1]}"
        config = (ROOT / "deploy/haproxy/haproxy.cfg").read_text()
        for old, new in changes.items():
            assert old in config
            config = config.replace(old, new)
        (folder / "haproxy.cfg").write_text(config)
        super().__init__("/usr/sbin/haproxy", "-db", "-f", folder / "haproxy.cfg")
        self._replicas = replicas

    def __enter__(self):
        # Each name is resolved by itself.
        self.wait_for(lambda: http_get(f"http://{self.web}/readyz")[0] == 200 and all(
            f"grpc/ready{number} administratively READY" in self.log()
            for number in range(1, len(self._replicas) + 1)))
        return self

    def __exit__(self, *_):
        super().__exit__()
        self._names.shutdown()
        self._names.server_close()


class PgBouncer(Daemon):
    """In transaction mode. It gives each transaction the session that has rested longest."""

    def __init__(self, postgres):
        self._direct = f"{postgres.host}:{postgres.port}"
        self._address = private_address()
        host, port = self._address.split(":")
        self._config = tempfile.NamedTemporaryFile("w", suffix=".ini")
        os.chmod(self._config.name, 0o644)
        Path(self._config.name).write_text(
            f"[databases]\n* = host={postgres.host} port={postgres.port} user=citygen\n"
            f"[pgbouncer]\nlisten_addr = {host}\nlisten_port = {port}\nunix_socket_dir =\n"
            "auth_type = any\npool_mode = transaction\nserver_round_robin = 1\n")
        # It will not run as root.
        user = {"user": "postgres", "group": "postgres"} if os.geteuid() == 0 else {}
        super().__init__("/usr/sbin/pgbouncer", self._config.name, **user)

    def __enter__(self):
        self.wait_for(lambda: "process up" in self.log())
        return self

    def url(self, direct):
        return direct.replace(self._direct, self._address)
