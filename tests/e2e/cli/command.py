"""Runs the citygen command, and makes small inputs for it."""
import os
import subprocess
import zipfile
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[3]
BIN = Path(os.environ.get("CITYGEN_BIN", ROOT / "build/bin"))
CITYGEN = str(BIN / "citygen")
PATIENCE = 300
ENVIRONMENT = {k: v for k, v in os.environ.items()
               if k == "CITYGEN_ASSERT" or not k.startswith("CITYGEN_")}

TRIANGLE = {
    "seed": 7,
    "cellDefaults": {"preset": "manhattan"},
    "nodes": [{"id": 1, "x": 0, "y": 0}, {"id": 2, "x": 300, "y": 0},
              {"id": 3, "x": 150, "y": 250}],
    "roads": [{"id": 1, "nodeA": 1, "nodeB": 2}, {"id": 2, "nodeA": 2, "nodeB": 3},
              {"id": 3, "nodeA": 3, "nodeB": 1}],
}


def run(*arguments, **options):
    return subprocess.run(list(map(str, arguments)), capture_output=True, text=True,
                          timeout=PATIENCE, **{"env": ENVIRONMENT, **options})


def succeed(*arguments, **options):
    """Standard output."""
    result = run(*arguments, **options)
    assert result.returncode == 0, result.stdout[-2000:] + result.stderr[-2000:]
    return result.stdout


def citygen(*arguments, **options):
    return succeed(CITYGEN, *arguments, **options)


def refusal(*arguments, **options):
    """The message of a command that must fail, and not by crashing."""
    result = run(CITYGEN, *arguments, **options)
    assert result.returncode in (1, 2) and not result.stdout, result
    return result.stderr


def slope_height(x, y):
    return 200 + 0.04 * x + 0.02 * y


def write_slope(path):
    """A GeoTIFF, 1,920 m across, on the middle meridian of a UTM zone: 9 E, 45.153477 N."""
    x, y = np.meshgrid(np.arange(-945, 960, 30), np.arange(945, -960, -30))
    grid = path.with_suffix(".asc")
    np.savetxt(grid, slope_height(x, y), "%.2f", comments="",
               header="ncols 64\nnrows 64\nxllcorner 499040\nyllcorner 4999040\ncellsize 30")
    succeed("gdal_translate", "-q", "-of", "GTiff", "-a_srs", "EPSG:32632", grid, path)
    grid.unlink()
    return path


def files_in(folder):
    return {str(path.relative_to(folder)): path.read_bytes()
            for path in folder.rglob("*") if path.is_file()}


def new_city(*arguments):
    """Writes city.json, and returns the summary."""
    result = run(CITYGEN, "new", "-o", "city.json", *arguments)
    assert result.returncode == 0, result.stderr
    return result.stderr + result.stdout


def refused_city(*arguments):
    return refusal("new", "-o", "city.json", *arguments)


def zipped(name, *files):
    """In a folder of the archive, with what macOS adds."""
    with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in map(Path, files):
            archive.write(file, f"données/{file.name}")
            archive.writestr(f"__MACOSX/données/._{file.name}", "resource fork")
    return name
