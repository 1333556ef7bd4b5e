"""`pathfront serve` lets no one else in. Each test talks only to a server that it has started."""

import contextlib
import ctypes
import gzip
import json
import os
import re
import signal
import socket
import sqlite3
import stat
import struct
import time
from pathlib import Path

import pytest
from browser import HOSTILE
from served import BUDGET, WORK, needs_program, run_program, save_download, serving, write_hill

pytestmark = needs_program

SQUARE = [[8.012, 46.004], [8.014, 46.004], [8.014, 46.006], [8.012, 46.004]]
ZONE = {"type": "Polygon", "coordinates": [SQUARE]}


@pytest.fixture(scope="module")
def hill(tmp_path_factory):
    return write_hill(tmp_path_factory.mktemp("guards"))


@pytest.fixture(scope="module")
def server(hill):
    with serving("--dem", hill, *BUDGET) as running:
        yield running


def connect(server):
    return socket.create_connection(("127.0.0.1", server.port), timeout=30)


def raw_status(server, *headers, body=b"", line="POST {root}api/places"):
    """The status of a request that no client library would send; 0 if there is no answer."""
    head = [line.format(root=server.root) + " HTTP/1.1", f"Host: 127.0.0.1:{server.port}"]
    with connect(server) as connection:
        connection.sendall("\r\n".join([*head, *headers, "", ""]).encode() + body)
        answer = connection.makefile("rb").readline()
    return int(answer.split()[1]) if answer else 0


@contextlib.contextmanager
def watching(file):
    """Gives a function that tells whether any process has opened the file since."""
    libc, in_open = ctypes.CDLL(None), 0x20
    with os.fdopen(libc.inotify_init1(os.O_NONBLOCK), "rb", buffering=0) as events:
        assert libc.inotify_add_watch(events.fileno(), bytes(file), in_open) >= 0
        yield lambda: events.read(4096) is not None


def test_it_listens_on_loopback_only(server):
    listening = [
        columns[1]
        for table in Path("/proc/net").glob("tcp*")
        for columns in map(str.split, table.read_text().splitlines()[1:])
        if columns[3] == "0A" and columns[1].endswith(f":{server.port:04X}")
    ]
    assert listening == [f"0100007F:{server.port:04X}"]


def test_its_port_cannot_be_shared(server, hill):
    with socket.socket() as other, pytest.raises(OSError, match="in use"):
        other.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEPORT, 1)
        other.bind(("127.0.0.1", server.port))
    run = run_program(hill.parent, "serve", "--dem", hill, "--no-browser", "--port", server.port)
    assert run.returncode == 2
    assert f"cannot listen on port {server.port}: Address already in use" in run.stderr


def test_each_run_has_its_own_token(server, hill):
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/[0-9a-f]{32}/", server.link)
    with serving("--dem", hill) as second:
        assert second.request(server.root).status == 403


@pytest.mark.parametrize("path", ["", "leaflet.js", "api/setup", "tiles/0/0/0", "api/plan"])
def test_everything_needs_the_token(server, path):
    token = server.root.strip("/")
    wrong = token[:-1] + ("0" if token[-1] != "0" else "1")
    for root in ["/", f"/{wrong}/", f"/{token[:-1]}/", f"/{token}0/", f"/x/{token}/"]:
        for body in [None, b"{}"]:
            response = server.request(f"{root}{path}?token={token}", body, Cookie=f"token={token}")
            assert response.status == 403
            assert token not in f"{response.headers}{response.body}"


@pytest.mark.parametrize("method", ["HEAD", "PUT", "DELETE", "OPTIONS", "PRI"])
def test_other_methods_are_refused(server, method):
    assert raw_status(server, line=method + " {root}api/setup") == 403


def test_the_host_and_the_origin_must_be_this_server(server):
    own, named = f"127.0.0.1:{server.port}", f"localhost:{server.port}"
    for host in [own, named]:
        assert server.request("api/places", b"{}", Host=host, Origin=f"http://{host}").status == 200
    for host in ["", "127.0.0.1", f"rebound.invalid:{server.port}", f"{own}.invalid"]:
        assert server.request("", Host=host).status == 403
    for origin in ["null", "http://site.invalid", "http://127.0.0.1", f"https://{own}"]:
        for body in [None, b"{}"]:
            assert server.request("api/setup", body, Origin=origin).status == 403
    assert raw_status(server, "Host: site.invalid", line="GET {root}") == 403
    assert server.request("api/places", b"{}", Content_Type="text/plain").status == 415


def test_the_page_may_reach_only_this_server_and_a_basemap(server, hill):
    headers = server.request("").headers
    policy = headers["Content-Security-Policy"]
    assert "default-src 'none'; script-src 'self';" in policy
    assert "frame-ancestors 'none'" in policy
    assert "http" not in policy
    assert headers["Referrer-Policy"] == "strict-origin"
    assert json.loads(server.request("api/setup").body)["basemap"] is None
    with serving("--dem", hill, "--basemap", "https://{s}.tiles.invalid/{z}/{x}/{y}.png") as other:
        allowed = other.request("").headers["Content-Security-Policy"]
        assert allowed == policy + " https://*.tiles.invalid"
    for address in ["tiles.invalid/{z}/{x}/{y}", "http://a;script-src */{z}/{x}/{y}", "http://a/"]:
        run = run_program(hill.parent, "serve", "--dem", hill, "--no-browser", "--basemap", address)
        assert run.returncode == 2
        assert "--basemap must be like" in run.stderr


def test_no_path_in_an_address_is_served(server, hill):
    with watching(hill.with_suffix(".hdr")) as opened:
        file = str(hill.with_suffix(".hdr"))
        for path in [file, "../" * 8 + file, "%2e%2e%2f" * 8 + file, "tiles/" + file, "dom.js%00"]:
            assert server.request(server.root + path).status in (404, 414)
        assert server.request(f"api/upload?id={file}").status == 410
        assert not opened()


def test_no_typed_value_is_taken_for_a_path_or_a_key(server, tmp_path):
    file = tmp_path / "quad.toml"
    file.write_text("airspeed = 12\n")
    texts = [str(file), f'plane"\nfile = "{file}', f'{{ file = "{file}" }}']
    with watching(file) as opened:
        for text in texts:
            for key in ["vehicle", "wind", "speed", "autopilot", "clearance", "from"]:
                assert server.post("plan", WORK | {key: text}, 400)["field"] == key
            server.post("plan", WORK | {"via": [text]}, 400)
        server.post("plan", WORK | {"vehicle_file": str(file)}, 410)
        server.post("plan", WORK | {"no_fly": [str(file)]}, 410)
        server.post("verify", {"mission": str(file)}, 410)
        others = {"dem": str(file), "cost": [str(file)], "set": [f"vehicle.file={file}"]}
        saved = save_download(server.post("scenario", WORK | others), tmp_path)
        assert "quad" not in saved.read_text()
        assert not opened()


def test_no_path_in_an_upload_is_read(server, tmp_path):
    file = tmp_path / "private.geojson"
    file.write_text(json.dumps(ZONE))
    vrt = (
        f'<OGRVRTDataSource><OGRVRTLayer name="private"><SrcDataSource>{file}</SrcDataSource>'
        "</OGRVRTLayer></OGRVRTDataSource>"
    )
    kml = (
        f'<!DOCTYPE kml [<!ENTITY x SYSTEM "file://{file}">]><kml><name>&x;</name>'
        f"<NetworkLink><Link><href>{file}</href></Link></NetworkLink></kml>"
    )
    with watching(file) as opened:
        for kind in ["zones", "vehicle", "mission", "wind", "map"]:
            for name in ["a.vrt", "a.shp", "a.gpkg", "a.kml"]:
                server.upload(kind, name, vrt, 400)
            server.upload(kind, "a.kml", kml, 400)
            server.upload(kind, "a.toml", f'[vehicle]\nfile = "{file}"\n', 400)
        assert not opened()


def has_landlock():
    create_ruleset, version = 444, 1
    return ctypes.CDLL(None).syscall(create_ruleset, None, 0, version) > 0


@pytest.mark.skipif(not has_landlock(), reason="needs Landlock")
@pytest.mark.parametrize("crs", ["+init={}:1", "+proj=longlat +ellps=bessel +nadgrids=@{}"])
def test_no_file_that_a_coordinate_system_names_is_read(server, hill, tmp_path, crs):
    file = tmp_path / "private"
    file.write_text("<1> +proj=longlat +datum=WGS84 <>\n")
    zones = json.dumps(ZONE | {"crs": {"type": "name", "properties": {"name": crs.format(file)}}})
    (tmp_path / "zones.geojson").write_text(zones)
    with watching(file) as opened:
        address = "api/upload?kind=zones&name=zones.geojson"
        upload = json.loads(server.request(address, zones.encode()).body).get("id")
        server.request(
            "api/plan", json.dumps(WORK | {"to": "46.004,8.005", "no_fly": [upload]}).encode()
        )
        assert not opened()
        ends = ["--from", WORK["from"], "--to", WORK["to"], "--evaluations", 1]
        run_program(tmp_path, "plan", "--dem", hill, *ends, "--no-fly", "zones.geojson")
        assert opened(), "a file of the user's own may name others"


def write_geopackage(file, names="SELECT 'site' AS name"):
    """One zone, whose name comes from an SQL query."""
    corners = b"".join(struct.pack("<2d", *corner) for corner in SQUARE)
    shape = b"GP\0\1" + struct.pack("<iBIII", 0, 1, 3, 1, len(SQUARE)) + corners
    with contextlib.closing(sqlite3.connect(file)) as database:
        database.executescript(f"""
            PRAGMA application_id = 1196444487; PRAGMA user_version = 10200;
            CREATE TABLE gpkg_spatial_ref_sys (srs_name, srs_id, organization,
                organization_coordsys_id, definition, description);
            CREATE TABLE gpkg_contents (table_name, data_type, identifier, description, last_change,
                min_x, min_y, max_x, max_y, srs_id);
            CREATE TABLE gpkg_geometry_columns (table_name, column_name, geometry_type_name, srs_id,
                z, m);
            INSERT INTO gpkg_contents (table_name, data_type, srs_id)
                VALUES ('zones', 'features', 0);
            INSERT INTO gpkg_geometry_columns VALUES ('zones', 'shape', 'POLYGON', 0, 0, 0);
            CREATE TABLE shapes (id INTEGER PRIMARY KEY, shape POLYGON);
            INSERT INTO shapes VALUES (1, x'{shape.hex()}');
            CREATE VIEW zones AS SELECT id, shape, name FROM shapes, ({names});
        """)
    return file


def test_no_table_of_a_geopackage_is_read_from_another_file(server, tmp_path):
    plain = write_geopackage(tmp_path / "plain.gpkg")
    assert len(server.upload("zones", "plain.gpkg", plain.read_bytes())["outlines"]) == 1
    file = tmp_path / "private.csv"
    file.write_text("name\nsecret\n")
    linked = write_geopackage(tmp_path / "linked.gpkg", "SELECT name FROM outside")
    with contextlib.closing(sqlite3.connect(linked)) as database, database:
        table = f"CREATE VIRTUAL TABLE outside USING VirtualText('{file}', 'UTF-8', 1)"
        database.execute("PRAGMA writable_schema = ON")
        database.execute(
            "INSERT INTO sqlite_master VALUES ('table', 'outside', 'outside', 0, ?)", [table]
        )
    with watching(file) as opened:
        assert (
            "secret" not in server.upload("zones", "linked.gpkg", linked.read_bytes(), 400)["error"]
        )
        assert not opened()


def test_an_uploads_name_is_not_a_path(server, tmp_path):
    for name in [f"{tmp_path}/zone.json", f"../../..{tmp_path}/zone.json", "..", "a\\b"]:
        assert not re.search(r"^\.|[/\\]", server.upload("zones", name, json.dumps(ZONE))["name"])
    assert not list(tmp_path.iterdir())
    for name in ["", "a" * 300, "a\0b"]:
        server.upload("zones", name, json.dumps(ZONE), 400)


def test_bodies_are_bounded(server):
    kind = "Content-Type: application/json"
    assert raw_status(server, kind, "Content-Length: 2", body=b"{}") == 200
    for length in [(32 << 20) + 1, 10**30]:
        assert raw_status(server, kind, f"Content-Length: {length}") == 413
    for lengths in [[], ["-1"], ["2x"], ["2", "3"]]:
        assert raw_status(server, kind, *(f"Content-Length: {n}" for n in lengths)) in (400, 411)
    chunked = "Transfer-Encoding: chunked"
    assert raw_status(server, kind, chunked, body=b"2\r\n{}\r\n0\r\n\r\n") in (400, 411)
    assert server.request("api/places", gzip.compress(b"{}"), Content_Encoding="gzip").status == 415
    assert server.request("api/places", b"{}" + b" " * (1 << 20)).status == 413
    for body in [
        b"",
        b"[]",
        b"{",
        b"[" * 100_000,
        b'{"via": 1}',
        b'{"from": {}}',
        b'{"a": "\xff"}',
    ]:
        assert server.request("api/plan", body).status == 400


def test_heads_are_bounded(server):
    get = "GET {root}api/setup"
    assert raw_status(server, *["A: b"] * 50, line=get) == 200
    assert raw_status(server, *["A: b"] * 10_000, line=get) == 400
    assert raw_status(server, "A: " + "b" * 100_000, line=get) == 400
    assert raw_status(server, line=get + "a" * 100_000) in (0, 400, 414)
    assert raw_status(server, line=get + "a" * 8000) == 414
    whole = server.request("leaflet.js").body
    assert server.request("leaflet.js", Range="bytes=" + ",".join(["0-"] * 500)).body == whole


def test_connections_are_bounded_in_number_and_in_time(hill):
    with serving("--dem", hill) as server, contextlib.ExitStack() as stack:
        idle = [stack.enter_context(connect(server)) for _ in range(32)]
        with connect(server) as one_more:
            assert one_more.recv(12) == b"HTTP/1.1 503"
        idle[0].sendall(f"GET {server.root} HTTP/1.1\r\n".encode())
        for connection in idle:  # Each is dropped, long before the socket's timeout.
            connection.makefile("rb").read()
        stack.close()
        time.sleep(1)
        assert server.request("").status == 200


def test_uploads_are_bounded(hill, tmp_path):
    with serving("--dem", hill, TMPDIR=str(tmp_path)) as server:
        ids = [server.upload("vehicle", "a.toml", "airspeed = 9")["id"] for _ in range(205)]
        assert len(list(tmp_path.rglob("a.toml"))) == 200
        assert server.request(f"api/upload?id={ids[0]}").status == 410
        assert server.request(f"api/upload?id={ids[-1]}").status == 200


def test_users_text_stays_text(server, tmp_path):
    response = server.request("api/plan", json.dumps({"from": HOSTILE}).encode())
    assert response.headers["Content-Type"] == "application/json"
    assert response.headers["X-Content-Type-Options"] == "nosniff"
    zone = {"name": HOSTILE, "ring": [corner[::-1] for corner in SQUARE]}
    upload = server.upload("zones", HOSTILE, json.dumps(ZONE))["id"]
    work = WORK | {"zones": [zone], "no_fly": [upload]}
    answer = server.post("briefing", {"id": server.post("plan", work)["id"]})
    page = save_download(answer, tmp_path).read_text()
    assert "injected" in page
    assert "<img id=injected" not in page


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_its_files_are_private_and_go_when_it_ends(hill, tmp_path, ending):
    previous = signal.signal(signal.SIGHUP, signal.SIG_DFL)  # It stays ignored under nohup.
    with serving("--dem", hill, TMPDIR=str(tmp_path)) as server, connect(server):
        signal.signal(signal.SIGHUP, previous)
        server.upload("zones", "zone.json", json.dumps(ZONE))
        (folder,) = tmp_path.iterdir()
        assert stat.S_IMODE(folder.stat().st_mode) == 0o700
        server.process.send_signal(ending)
        assert server.process.wait(30) == 130
    assert not list(tmp_path.iterdir())


def test_the_token_is_on_no_command_line(hill, tmp_path):
    opener, record = tmp_path / "xdg-open", tmp_path / "arguments"
    os.mkfifo(record)
    opener.write_text(f'#!/bin/sh\necho "$@" > "{record}"\n')
    opener.chmod(0o700)
    with serving("--dem", hill, browser=True, PATH=str(tmp_path)) as server:
        file = Path(record.read_text().strip())
        assert server.root.strip("/") not in str(file)
        assert f"url={server.link}" in file.read_text()
        assert stat.S_IMODE(file.parent.stat().st_mode) == 0o700
