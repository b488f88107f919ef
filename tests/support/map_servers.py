"""One loopback server that stands in for both the Census geocoder and a tile server."""

import io
import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from PIL import Image

from core.models import SiteSettings


def census_answer(*matches):
    """Each match is an address, a latitude and a longitude."""
    found = [{"matchedAddress": text, "coordinates": {"x": x, "y": y}} for text, y, x in matches]
    return json.dumps({"result": {"addressMatches": found}}).encode()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append((self.path, self.headers.get("Referer")))
        status, body = self.server.answer
        if self.path.endswith(".png"):
            tile = io.BytesIO()
            Image.new("RGB", (256, 256), "wheat").save(tile, "PNG")
            status, body = 200, tile.getvalue()
        self.send_response(status)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *args):
        pass


@contextmanager
def map_server(settings):
    """Set `.answer` to a status and a body; `.requests` has each path with its Referer."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.requests, server.answer = [], (200, census_answer())
        server.origin = f"http://127.0.0.1:{server.server_port}"
        settings.RFDOCKET_GEOCODER_URL = f"{server.origin}/onelineaddress"
        settings.RFDOCKET_TILE_URL = server.origin + "/{z}/{x}/{y}.png"
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


def turn_maps_on():
    SiteSettings.objects.update_or_create(defaults={"online_maps": True})
