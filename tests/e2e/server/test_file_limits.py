"""The manual's limits on files, endless cities and exports, each from both sides."""
import struct
import uuid
import zlib

import grpc
import pytest
from google.protobuf.json_format import ParseDict

from cities import around, edit, grid, refused, snapshot, window
from citygen.v1 import city_service_pb2 as api
from citygen.v1.export_pb2 import EXPORT_FORMAT_GEOJSON
from citygen.v1.recipe_pb2 import LAYOUT_INFINITE, CityRecipe

CORNERS = "v 0 0 0\nv 9 0 0\nv 0 9 9\nvt 0 0\n"


def png(width, height):
    def chunk(body):
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))
    return (b"\x89PNG\r\n\x1a\n"
            + chunk(b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0))
            + chunk(b"IDAT" + zlib.compress(bytes((width + 1) * height))) + chunk(b"IEND"))


def sent(client, path, content, *companions):
    data = content.encode() if isinstance(content, str) else content
    return {"path": path, "sha256": client.upload("", data), "companions": list(companions)}


def create(client, source):
    return client.create_city(uuid.uuid4().hex, source).city_id


def with_models(client, *files):
    create(client, grid(2, models=[{"name": f"m{i}", "file": f} for i, f in enumerate(files)]))


def triangles(client, count):
    return sent(client, "a.obj", CORNERS + "f 1 2 3\n" * count)


def models(client, count):
    with_models(client, *[triangles(client, 1)] * count)


def triangles_in_a_model(client, count):
    with_models(client, triangles(client, count))


def triangles_in_a_city(client, count):
    with_models(client, *(triangles(client, n) for n in (200_000, 200_000, count - 400_000)))


def corners_of_a_face(client, count):
    points = "".join(f"v {i / 20} {i * i / 6000} {i / 20}\n" for i in range(count))
    face = " ".join(str(i + 1) for i in range(count))
    with_models(client, sent(client, "a.obj", f"{points}f {face}\n"))


def pictures_of_a_model(client, count):
    paints = "".join(f"newmtl p{i}\nmap_Kd {i}.png\n" for i in range(count))
    faces = "".join(f"usemtl p{i}\nf 1/1 2/1 3/1\n" for i in range(count))
    pictures = [sent(client, f"{i}.png", png(i + 1, 1)) for i in range(count)]
    with_models(client, sent(client, "a.obj", "mtllib a.mtl\n" + CORNERS + faces,
                             sent(client, "a.mtl", paints), *pictures))


def pixels_along_a_facade_tile(client, count):
    tile = {"name": "own", "width": 9, "height": 6, "bays": 3, "storeys": 2,
            "colour": sent(client, "a.png", png(count, 4))}
    create(client, grid(2, facadeTiles=[tile]))


def text_map(client, text):
    create(client, grid(0, textMap={"file": sent(client, "a.txt", text)}))


def columns_of_a_text_map(client, count):
    text_map(client, "." * count)


def rows_of_a_text_map(client, count):
    text_map(client, ".\n" * count)


def kilometres_of_a_road(client, count):
    client.apply(create(client, grid(0)),
                 [edit(add_road={"pointA": {"x": 0}, "pointB": {"x": 1000 * count}})])


def bytes_of_an_exports_name(client, count):
    list(client.start(api.ExportCityRequest(
        city_id=create(client, grid(2)),
        options={"format": EXPORT_FORMAT_GEOJSON, "name": "a" * count})))


def metres_of_an_endless_window(client, count):
    city = create(client, CityRecipe(layout=LAYOUT_INFINITE))
    client.get_city(city, window=window(0, 0, count, 10))


@pytest.mark.parametrize("most, attempt", [
    (64, models), (200_000, triangles_in_a_model), (500_000, triangles_in_a_city),
    (255, corners_of_a_face), (16, pictures_of_a_model), (4096, pixels_along_a_facade_tile),
    (2000, columns_of_a_text_map), (2000, rows_of_a_text_map), (50, kilometres_of_a_road),
    (200, bytes_of_an_exports_name), (16_000, metres_of_an_endless_window)])
def test_a_stated_limit_is_the_last_value_taken(ann, most, attempt):
    with pytest.raises(grpc.RpcError) as caught:
        attempt(ann, most + 1)
    assert caught.value.code().name in ("INVALID_ARGUMENT", "RESOURCE_EXHAUSTED")
    assert str(most) in caught.value.details().replace(",", "")
    attempt(ann, most)


def test_a_viewport_has_up_to_two_distances(ann, city):
    assert snapshot(ann, city, viewport=around(0, 0, 50, 100, 200)).chunks
    with refused("INVALID_ARGUMENT", "at most two"):
        snapshot(ann, city, viewport=around(0, 0, 50, 100, 200, 300))


def test_a_note_that_quotes_a_file_in_another_encoding_can_be_read(ann):
    file = sent(ann, "a.obj", b"mtllib h\xe4user.mtl\n" + (CORNERS + "f 1 2 3\n").encode())
    recipe = ParseDict({"size": 600, "models": [{"name": "house", "file": file}]}, CityRecipe())
    notes = ann.call(api.CreateCityRequest(recipe=recipe)).summary.notes
    assert any("user.mtl" in note for note in notes)
