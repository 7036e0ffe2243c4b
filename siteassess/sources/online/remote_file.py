"""A file on a server, read in cached ranges."""

import io
import json

from siteassess.errors import ServiceError
from siteassess.sources.online import cache
from siteassess.sources.online.http import DAY, Client

_CHUNK = 1 << 18


class RemoteFile(io.RawIOBase):
    """A seekable file read in cached ranges. C libraries swallow exceptions, so a failure is kept in `failures`."""

    def __init__(self, client: Client, service: str, url: str, size: int, etag: str) -> None:
        self._client = client
        self._service = service
        self.url = url
        self._size = size
        self._etag = etag
        self._position = 0
        self.failures: list[ServiceError] = []

    def again(self) -> "RemoteFile":
        """Another handle, reporting to the same `failures`."""
        other = RemoteFile(self._client, self._service, self.url, self._size, self._etag)
        other.failures = self.failures
        return other

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = 0) -> int:
        self._position = offset + (0, self._position, self._size)[whence]
        return self._position

    def read(self, size: int = -1) -> bytes:
        start = self._position
        end = self._size if size < 0 else min(self._position + size, self._size)
        if start >= end or self.failures:
            return b""
        try:
            data = self._chunks(start // _CHUNK, (end - 1) // _CHUNK + 1)
        except ServiceError as error:
            self.failures.append(error)
            return b""
        self._position = end
        return data[start % _CHUNK : start % _CHUNK + end - start]

    def forget(self) -> None:
        """Drop what was cached of a file that proved unreadable."""
        cache.forget(self._service, self.url)
        for chunk in range(self._size // _CHUNK + 1):
            cache.forget(self._service, self._key(chunk))

    def _key(self, chunk: int) -> str:
        return f"{self.url} {self._size} {self._etag} {chunk}"

    def _chunks(self, first: int, last: int) -> bytes:
        stored = {k: None if self._client.fresh else cache.get(self._service, self._key(k)) for k in range(first, last)}
        parts = {k: hit[0] for k, hit in stored.items() if hit}
        if missing := [k for k in stored if k not in parts]:
            start = missing[0] * _CHUNK
            end = min((missing[-1] + 1) * _CHUNK, self._size)
            headers = {"Range": f"bytes={start}-{end - 1}", "Accept-Encoding": "identity"}
            reply = self._client.request(self._service, self.url, headers=headers)
            if reply.status == 404 or reply.headers.get("ETag", "") != self._etag:
                cache.forget(self._service, self.url)
                raise ServiceError(f"{self._service}: the file has changed on the server; run again")
            if reply.status != 206 or len(reply.body) != end - start:
                raise ServiceError(f"{self._service}: the server did not send the range asked for")
            for k in missing:
                parts[k] = reply.body[k * _CHUNK - start : (k + 1) * _CHUNK - start]
                cache.put(self._service, self._key(k), parts[k])
        return b"".join(parts[k] for k in range(first, last))


def open_remote(client: Client, service: str, url: str) -> RemoteFile | None:
    """A remote file to read windows from, or None for a definite 404."""

    def head() -> bytes:
        reply = client.request(service, url, "HEAD", headers={"Accept-Encoding": "identity"})
        if reply.status == 404:
            return b""
        if not reply.headers.get("Content-Length", "").isdecimal():
            raise ServiceError(f"{service}: the server gives no size for {url}")
        return json.dumps([int(reply.headers["Content-Length"]), reply.headers.get("ETag", "")]).encode()

    known = client.remember(service, url, 30 * DAY, head)
    return RemoteFile(client, service, url, *json.loads(known)) if known else None
