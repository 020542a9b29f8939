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


RELEASE = ROOT / "tests/fixtures/release_1"


def test_a_program_written_against_the_first_release_still_runs(prefix, tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.25)
        project(program LANGUAGES CXX)
        find_package(citygen 1.0 REQUIRED COMPONENTS core)
        add_executable(program {RELEASE}/program.cc)
        target_link_libraries(program PRIVATE citygen::core)""")
    run("cmake", "-S", tmp_path, "-B", tmp_path, "-GNinja", f"-DCMAKE_PREFIX_PATH={prefix}")
    assert "use RevisionPages" in run("cmake", "--build", tmp_path)
    before, after, paged, exported = map(int, run(tmp_path / "program").split())
    assert before > after == paged > 0
    assert exported > 1000


def test_each_header_and_type_of_the_first_release_is_still_there(prefix):
    rows = [line.split() for line in (RELEASE / "headers.txt").read_text().splitlines()]
    # In that release, these defined names that the headers of the streets did too.
    apart = [row for row in rows if row[0].startswith(("core/network/course.h", "core/layout/"))]
    for group in (apart, [row for row in rows if row not in apart]):
        text = "".join(f'#include "{row[0]}"\n' for row in group)
        text += "".join(f"using citygen::{name};\n" for row in group for name in row[1:]
                        if "::" not in name)
        text += "namespace inner {\n"
        text += "".join(f"using citygen::{name};\n" for row in group for name in row[1:]
                        if "::" in name) + "}\n"
        run("c++", "-std=c++20", "-fsyntax-only", "-w", f"-I{prefix}/include/citygen",
            "-I/usr/include/gdal", "-xc++", "-", input=text, cwd=prefix)
