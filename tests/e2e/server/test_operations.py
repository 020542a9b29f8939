"""What an operator touches: settings, logs, backups, and the files under deploy/."""
import json
import math
import re
import shutil
import subprocess
import urllib.parse

import pytest
import yaml

from cities import INNER, assert_same, grid, label, refused, snapshot
from citygen import Watch
from citygen.v1 import city_service_pb2 as api
from ledger import Scribe
from processes import ROOT, Daemon, eventually, http_get, private_address, run_server

DEPLOY = ROOT / "deploy"


def flags():
    return set(re.findall(r"^  (--[a-z-]+)", run_server("--help").stdout, re.MULTILINE))


def test_version():
    assert re.match(r"citygen-server \d+\.\d+\.\d+ ", run_server("--version").stdout)


def test_a_flag_can_come_from_the_environment_and_overrides_it(start):
    server = start("--max-batch=5", env={"CITYGEN_MAX_BATCH": "6", "CITYGEN_MAX_NODES": "900",
                                         "CITYGEN_DEMO": "true"})
    limits = server.client().call(api.GetServerInfoRequest()).limits
    assert (limits["max-batch"], limits["max-nodes"]) == (5, 900)
    assert server.client().get_city("demo")[1].cells


@pytest.mark.parametrize("name, value", [("max-nodes", "-1"), ("threads", "many"), ("listen", "80"),
                                         ("idle-seconds", "nan"), ("log-format", "xml")])
def test_a_bad_setting_stops_the_server(name, value):
    variable = "CITYGEN_" + name.upper().replace("-", "_")
    for result in (run_server(f"--{name}={value}"), run_server(env={variable: value})):
        assert result.returncode != 0 and name in result.stderr


@pytest.mark.parametrize("flag, value", [("--allow-origin", "example.org"),
                                         ("--allow-host", "a/b")])
def test_a_bad_site_is_an_error_on_the_default_port_too(flag, value):
    result = run_server(flag, value, env={"CITYGEN_HTTP": ""})
    assert result.returncode == 1 and value in result.stderr


def test_a_port_in_use_is_an_error(start):
    server = start()
    for flag, address in [("--listen", server.address), ("--http", server.http),
                          ("--metrics", server.metrics_address)]:
        result = run_server(flag, address)
        assert result.returncode == 1 and address in result.stderr


def test_json_logs_name_the_city_the_author_and_the_request(start):
    server = start("--log-format=json")
    client = server.client("ann")
    client.create_city("city", grid(2))
    request_id = 'a"\n{"level":"error"}é'
    client.apply("city", [label(1, "a")], request_id=request_id)
    with refused("NOT_FOUND"):
        client.get_city("absent")
    server.stop()
    events = [json.loads(line) for line in server.log().splitlines()]
    assert all({"time", "level", "event"} <= event.keys() for event in events)
    calls = {event["method"]: event for event in events if event["event"] == "call"}
    wanted = {"city": "city", "author": "ann", "request_id": request_id, "code": "OK"}
    assert wanted.items() <= calls["ApplyEdits"].items()
    assert calls["GetCity"]["code"] == "NOT_FOUND"


def test_a_database_password_stays_out_of_errors():
    result = run_server("--store", f"postgresql://ann:hunter2@{private_address()}/cities")
    assert result.returncode == 1 and "cannot open the store" in result.stderr
    assert "hunter2" not in result.stderr


def test_a_running_store_is_backed_up_moved_to_postgres_and_back(start, postgres, tmp_path):
    server = start()
    client = server.client("ann")
    heights = bytes(range(256)) * (2 * 1024 * 4)
    file = {"path": "a.r16", "sha256": client.upload("", heights)}
    client.create_city("city", grid(terrain={
        "heightMap": {"file": file, "size": 4000, "heights": {"max": 1}}}))
    first = client.move_node("city", INNER, 210, 200, request_id="first")
    scribe = Scribe(server.client("scribe"), "city", 11)
    acknowledged = eventually(lambda: scribe.progress() > 600 and scribe.revisions[-1])
    backup, again, url = tmp_path / "backup.db", tmp_path / "again.db", postgres.new_database()
    assert run_server("backup", backup, "--store", server.store).returncode == 0
    scribe.finish()
    assert run_server("restore", backup, "--store", url).returncode == 0
    assert "not empty" in run_server("restore", backup, "--store", url).stderr
    assert "not empty" in run_server("backup", backup, "--store", server.store).stderr
    assert run_server("backup", again, "--store", url).returncode == 0

    for store in (url, again):
        restored = start(store=store).client("ann")
        revision, document = restored.get_city("city")
        assert revision >= acknowledged and document == client.get_city("city", revision)[1]
        assert restored.move_node("city", INNER, 210, 200, request_id="first") == first
        assert restored.undo("city").undone_revision == first.revision
        assert snapshot(restored, "city").chunks
    assert run_server("backup", tmp_path / "x.db", "--store", tmp_path / "no.db").returncode == 1
    assert not list(tmp_path.glob("x.db*")) + list(tmp_path.glob("no.db*"))


def test_a_watcher_from_before_a_restore_is_not_taken_to_be_up_to_date(start, tmp_path):
    server = start()
    server.client().create_city("city", grid())
    assert run_server("backup", tmp_path / "backup.db", "--store", server.store).returncode == 0
    server.client().move_node("city", INNER, 220, 200)
    mirror = snapshot(server.client(), "city")
    restored = start(store=tmp_path / "backup.db").client()
    restored.move_node("city", INNER, 180, 200)
    with Watch(restored, "city", mirror=mirror) as watch:
        next(watch)
    assert_same(mirror, snapshot(restored, "city"))


def test_the_alert_rules():
    cases = ROOT / "tests/e2e/server/alerts_test.yml"
    subprocess.run(["promtool", "test", "rules", cases], check=True)
    for name in re.findall(r"alert: (\w+)", (DEPLOY / "prometheus/alerts.yml").read_text()):
        assert f"alertname: {name}" in cases.read_text()


def test_the_errors_that_raise_an_alert_start_at_zero(start):
    exposed = http_get(f"http://{start().metrics_address}/metrics")[1].decode()
    for method in api.DESCRIPTOR.services_by_name["CityService"].methods:
        for code in ("INTERNAL", "DATA_LOSS"):
            assert f'citygen_rpcs_total{{code="{code}",method="{method.name}"}} 0' in exposed


def test_every_dashboard_query_returns_data_from_prometheus(start, tmp_path):
    server = start()
    shutil.copytree(DEPLOY / "prometheus", tmp_path / "config")
    config = tmp_path / "config/prometheus.yml"
    config.write_text(re.sub(r"\[server1.*\]", f"[{server.metrics_address}]",
                             config.read_text()).replace("15s", "200ms"))
    panels = json.loads((DEPLOY / "grafana/dashboard.json").read_text())["panels"]
    waiting = {target["expr"].replace("$__rate_interval", "1m")
               for panel in panels for target in panel["targets"]}
    address = private_address()

    def has_data(query):
        status, body = http_get(f"http://{address}/api/v1/query?query={urllib.parse.quote(query)}")
        assert status in (0, 200, 503), body
        results = json.loads(body)["data"]["result"] if status == 200 else []
        return any(math.isfinite(float(result["value"][1])) for result in results)

    client = server.client()
    client.create_city("city", grid())
    with Watch(client, "city") as watch, Daemon(
            "prometheus", f"--config.file={config}", f"--web.listen-address={address}",
            f"--storage.tsdb.path={tmp_path}/data") as prometheus:
        def all_answered():
            x = 200 + watch.mirror.revision % 9
            watch.reach(client.move_node("city", INNER, x, 200).revision)
            waiting.difference_update([query for query in waiting if has_data(query)])
            return not waiting
        prometheus.wait_for(all_answered)

    exposed = http_get(f"http://{server.metrics_address}/metrics")[1]
    assert b'"city"' not in exposed and b"anonymous" not in exposed
    for name in re.findall(r"citygen_\w+", (DEPLOY / "prometheus/alerts.yml").read_text()):
        assert name.encode() in exposed
    manual = (ROOT / "docs/operations.md").read_text()
    names = re.findall(r"^# TYPE citygen_(\w+)", exposed.decode(), re.MULTILINE)
    assert [name for name in names if f"`{name}`" not in manual] == []


def test_the_deployment_files_use_settings_and_files_that_exist():
    compose = yaml.safe_load((DEPLOY / "compose.yml").read_text())
    for service in compose["services"].values():
        for source in (volume.split(":")[0] for volume in service.get("volumes", [])):
            assert (DEPLOY / source).exists() if "/" in source else source in compose["volumes"]
    manifests = list(yaml.safe_load_all((DEPLOY / "kubernetes/citygen.yml").read_text()))
    text = json.dumps([compose, manifests]) + (ROOT / "Dockerfile").read_text()
    text += (DEPLOY / "systemd/citygen-server.service").read_text()
    used = {"--" + name.lower().replace("_", "-") for name in re.findall(r"\bCITYGEN_(\w+)", text)}
    assert used - flags() == {"--flag-name"}


def test_the_manual_has_every_flag():
    manual = (ROOT / "docs/operations.md").read_text()
    assert [flag for flag in flags() if f"`{flag}" not in manual] == []
