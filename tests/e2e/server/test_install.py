"""An installation, moved to another place, is all that its users need."""
import subprocess
import sys

import pytest

from processes import BIN, ENVIRONMENT, ROOT


def run(*command, **options):
    return subprocess.check_output(list(map(str, command)), text=True, **options)


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("install")
    run("cmake", "--install", BIN.parent, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


def test_the_main_job_runs_from_an_installation(prefix):
    path = f"{prefix}/bin:/usr/bin:/bin"
    assert "ran" in run(ROOT / "tests/e2e/server/main-job", env={**ENVIRONMENT, "PATH": path})
    run(sys.executable, "-c", "from citygen import Client", cwd=prefix,
        env={"PYTHONPATH": f"{prefix}/lib/python3/dist-packages"})
    assert (prefix / "share/citygen/proto/citygen/v1/city_service.proto").exists()


def test_an_outside_project_links_the_core_and_the_stubs(prefix, start, tmp_path):
    for file in (prefix / "lib/cmake/citygen").iterdir():
        assert str(ROOT) not in file.read_text()
    run("cmake", "-S", ROOT / "examples/game", "-B", tmp_path, "-GNinja",
        f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", tmp_path, "--parallel", 1)
    assert int(run(tmp_path / "offline").split()[0]) > 100
    assert run(tmp_path / "online", start("--demo").address) == "demo\n"
