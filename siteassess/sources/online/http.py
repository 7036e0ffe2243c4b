"""The one HTTP helper: bounded retries, clear failures, and the cache in front."""

import email.utils
import json
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar
from urllib.parse import urlsplit

import requests
import urllib3

from siteassess import settings
from siteassess.errors import NoNetworkError, ServiceError
from siteassess.sources.online import cache
from siteassess.version import __version__

T = TypeVar("T")
DAY = 86_400.0
_ATTEMPTS = 3
_LONGEST_WAIT = 30.0  # s of Retry-After that we will sit through
_REST = 30.0  # s before a host that failed is tried again, so that a batch does not wait on it row after row
_MAX_BYTES = 500_000_000


@dataclass(frozen=True)
class Reply:
    status: int
    headers: Any
    body: bytes


def _retry_after(reply: Reply) -> float:
    text = reply.headers.get("Retry-After", "").strip()
    if text.isdecimal():
        return float(text)
    date = email.utils.parsedate_tz(text)
    return email.utils.mktime_tz(date) - time.time() if date else 0.0


class Client:
    """With `fresh`, the cache is not consulted: for checking that a service answers."""

    def __init__(self, offline: bool = False, fresh: bool = False) -> None:
        self.offline = offline or settings.always_offline()
        self.fresh = fresh
        self._local = threading.local()
        self._failed: dict[tuple[str, str], tuple[float, ServiceError]] = {}

    def request(
        self, service: str, url: str, method: str = "GET", attempts: int = _ATTEMPTS, patience: float = 1, **more: Any
    ) -> Reply:
        """A reply of 2xx or 404. Anything else raises."""
        if self.offline:
            raise NoNetworkError(f"{service}: offline, and not in the cache")
        host = urlsplit(url).netloc
        until, known = self._failed.get((service, host), (0.0, None))
        if known and time.monotonic() < until:
            raise type(known)(str(known))
        wait = 0.0
        for attempt in range(attempts):
            time.sleep(wait)
            wait = 0.4 * 2**attempt
            try:
                reply = self._send(method, url, settings.timeout() * patience, more)
            except (requests.RequestException, urllib3.exceptions.HTTPError, TimeoutError) as error:
                failure = _describe(service, host, error)
                if isinstance(failure, NoNetworkError):
                    break
                continue
            if reply.status < 300 or reply.status == 404:
                return reply
            failure = ServiceError(f"{service}: {host} answered HTTP {reply.status}")
            if reply.status != 429 and reply.status < 500:
                raise failure
            wait = max(wait, _retry_after(reply))
            if wait > _LONGEST_WAIT:
                failure = ServiceError(f"{failure} and asks for a wait of {wait:.0f} s")
                break
        self._failed[service, host] = time.monotonic() + max(_REST, wait), failure
        raise failure

    def _send(self, method: str, url: str, timeout: float, more: dict[str, Any]) -> Reply:
        if not hasattr(self._local, "session"):
            self._local.session = requests.Session()
            self._local.session.headers["User-Agent"] = f"siteassess/{__version__} (site wind speed assessment)"
        with self._local.session.request(method, url, timeout=(min(timeout, 4), timeout), stream=True, **more) as reply:
            body = bytearray()
            deadline = time.monotonic() + 20 * timeout
            if reply.status_code == 200 and "Range" in more.get("headers", {}):
                return Reply(200, reply.headers, b"")  # the whole file, which may be 38 GB
            while part := reply.raw.read1(1 << 16, decode_content=True):
                body += part
                if time.monotonic() > deadline or len(body) > _MAX_BYTES:
                    raise TimeoutError
            return Reply(reply.status_code, reply.headers, bytes(body))

    def remember(self, service: str, key: str, max_age: float, make: Callable[[], bytes]) -> bytes:
        """Cached bytes if young enough, else made anew; old ones serve when there is no network. Failures are not kept.

        Empty bytes record a definite "no such file", which is asked again whenever the network allows.
        """
        stored = None if self.fresh else cache.get(service, key)
        if stored and stored[1] < (max_age if stored[0] else 60):
            return stored[0]
        try:
            value = make()
        except NoNetworkError:
            if stored:
                return stored[0]
            raise
        cache.put(service, key, value)
        return value

    def fetch(
        self, service: str, url: str, parse: Callable[[bytes], T], max_age: float = DAY, pace: float = 0, **more: Any
    ) -> T:
        """A whole document. It is cached only once `parse` has accepted it."""

        def make() -> bytes:
            if pace and not self.offline:
                with cache.turn(service, pace):
                    reply = self.request(service, url, attempts=1, **more)
            else:
                reply = self.request(service, url, **more)
            if reply.status == 404:
                raise ServiceError(f"{service}: {url} does not exist (HTTP 404)")
            try:
                parse(reply.body)
            except (ValueError, LookupError, TypeError, AttributeError, OSError) as error:
                raise ServiceError(f"{service}: the reply cannot be understood ({error})") from None
            return reply.body

        return parse(self.remember(service, f"{url} {json.dumps(more, sort_keys=True)}", max_age, make))


def _describe(service: str, host: str, error: Exception) -> ServiceError:
    unreachable = isinstance(error, requests.ConnectionError) and isinstance(
        error.args[0], urllib3.exceptions.MaxRetryError
    )
    if isinstance(error, requests.exceptions.SSLError):
        return ServiceError(f"{service}: the certificate of {host} was not accepted")
    if unreachable:
        return NoNetworkError(f"{service}: no network connection to {host}")
    if isinstance(error, requests.Timeout | urllib3.exceptions.TimeoutError | TimeoutError):
        return ServiceError(f"{service}: {host} timed out")
    return ServiceError(f"{service}: the reply from {host} was cut off or malformed")
