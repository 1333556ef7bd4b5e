"""Starts `pathfront serve` on loopback, and talks to it as its page does."""

import base64
import http.client
import json
import math
import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlencode, urlsplit

import numpy as np
import pytest
from browser import PROGRAM

needs_program = pytest.mark.skipif(not PROGRAM, reason="needs PATHFRONT_PROGRAM")

WORK = {"from": "46.004,8.004,60", "to": "46.016,8.016,70"}
BUDGET = ("--evaluations", 1000)
TILE_NODES = 131


def write_map(file: Path, heights: np.ndarray, west: float = 8, cell: float = 0.0005) -> Path:
    """An ENVI raster in degrees. Its first row of heights is the southern one, at 46 N."""
    rows, columns = heights.shape
    heights[::-1].astype("<f4").tofile(file)
    file.with_suffix(".hdr").write_text(
        f"ENVI\nsamples = {columns}\nlines = {rows}\nbands = 1\ndata type = 4\ninterleave = bsq\n"
        "byte order = 0\ndata ignore value = -1000\nmap info = {Geographic Lat/Lon, 1.5, 1.5, "
        f"{west}, {46 + (rows - 1) * cell}, {cell}, {cell}, WGS-84}}\n"
    )
    return file


def write_hill(folder: Path) -> Path:
    """A plain at 500 m, with a cone of 150 m at 46.01 N, 8.01 E."""
    away = np.hypot(*(np.indices((41, 41)) - 20))
    return write_map(folder / "hill.bil", 500 + np.maximum(0, 150 - 20 * away))


def run_program(folder: Path, *arguments: object) -> subprocess.CompletedProcess[str]:
    command = [Path(PROGRAM).resolve(), *map(str, arguments)]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)


def save_download(answer: dict[str, Any], folder: Path) -> Path:
    file = folder / answer["file"]["name"]
    file.write_bytes(base64.b64decode(answer["file"]["base64"]))
    return file


class Server:
    def __init__(self, process: subprocess.Popen[str]) -> None:
        self.process = process
        self.link = process.stdout.readline().strip()
        self.port = urlsplit(self.link).port
        self.root = urlsplit(self.link).path
        assert self.port, "the first line must be the link"

    def request(self, path: str, body: bytes | None = None, **headers: str) -> Any:
        """The response, with its `body`. An underscore in a header's name stands for a hyphen."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        given = {name.replace("_", "-"): value for name, value in headers.items()}
        if body is not None:
            given.setdefault("Content-Type", "application/json")
        target = path if path.startswith("/") else self.root + path
        connection.request("GET" if body is None else "POST", target, body, given)
        response = connection.getresponse()
        response.body = response.read()
        connection.close()
        return response

    def post(self, name: str, value: object, status: int = 200) -> Any:
        response = self.request(f"api/{name}", json.dumps(value).encode())
        assert response.status == status, response.body[:500]
        return json.loads(response.body)

    def upload(self, kind: str, name: str, content: str | bytes, status: int = 200) -> Any:
        response = self.request(
            "api/upload?" + urlencode({"kind": kind, "name": name}),
            content.encode() if isinstance(content, str) else content,
            Content_Type="application/octet-stream",
        )
        assert response.status == status, response.body[:500]
        return json.loads(response.body)

    def tile(self, latitude: float, longitude: float, zoom: int) -> tuple[np.ndarray, ...]:
        """The latitudes, longitudes and heights of the nodes of the tile that holds a place."""
        count = 2**zoom
        x = math.floor((longitude + 180) / 360 * count)
        y = math.floor((1 - math.asinh(math.tan(math.radians(latitude))) / math.pi) / 2 * count)
        body = self.request(f"tiles/{zoom}/{x}/{y}").body
        steps = (np.arange(TILE_NODES) - 1) / (TILE_NODES - 3)
        latitudes = np.degrees(np.arctan(np.sinh(np.pi * (1 - 2 * (y + 1 - steps) / count))))
        places = np.meshgrid(latitudes, (x + steps) / count * 360 - 180, indexing="ij")
        return *places, np.frombuffer(body, "<f4").reshape(TILE_NODES, TILE_NODES)


@contextmanager
def serving(*arguments: object, browser: bool = False, **environment: str) -> Iterator[Server]:
    command = [PROGRAM, "serve", *map(str, arguments), *([] if browser else ["--no-browser"])]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, env=os.environ | environment
    ) as process:
        try:
            yield Server(process)
        finally:
            process.terminate()
