"""A loopback stand-in for the open data services: HEAD, Range, and each way that a server fails."""

import re
import socket
import threading
import time
import zlib
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Handler(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def do_GET(self):
        server, path = self.server, urlsplit(self.path).path
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        server.log.append((self.command, self.path, self.headers, time.monotonic()))
        queue = next(
            (q for prefix, q in server.faults.items() if f"{self.command} {path}".startswith(prefix) and q), None
        )
        fault = queue.pop(0) if queue else None
        if fault == "stall":
            server.stopping.wait(5)
            return
        body, headers = server.files.get(path, b""), {}
        status = 200 if path in server.files else 404
        if status == 200:
            headers["ETag"] = server.etags.setdefault((path, id(body)), str(zlib.crc32(body)))
        if (
            status == 200
            and fault != "no ranges"
            and (span := re.fullmatch(r"bytes=(\d+)-(\d+)", self.headers.get("Range", "")))
        ):
            status, body = 206, body[int(span[1]) : int(span[2]) + 1]
        if isinstance(fault, int | tuple):
            (status, wait), body = fault if isinstance(fault, tuple) else (fault, None), b"refused"
            headers |= {"Retry-After": wait} if wait else {}
        self.send_response(status)
        for name, value in (headers | {"Content-Length": len(body)}).items():
            self.send_header(name, str(value))
        self.end_headers()
        if self.command != "HEAD":
            server.sent += len(body)
            self.wfile.write(body[: len(body) // 2] if fault == "cut" else body)

    do_HEAD = do_POST = do_GET


class Services(ThreadingHTTPServer):
    """`files` maps /service/path to bytes; `faults` maps "METHOD /prefix" to what the next requests get."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.files, self.faults, self.etags, self.log, self.sent, self.stopping = {}, {}, {}, [], 0, threading.Event()
        self.base = f"http://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, kwargs={"poll_interval": 0.02}, daemon=True).start()

    def handle_error(self, *_):
        pass  # a client that hangs up is part of the tests

    def asked(self, prefix):
        return [entry for entry in self.log if entry[1].startswith(prefix)]

    def stop(self):
        self.stopping.set()
        self.shutdown()
        self.server_close()
