"""HTTP for one publisher: time-outs, retries, its rate limit, and a key that stays with it."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from itertools import count
from pathlib import Path
from typing import Any, TypeVar

import requests
import tenacity
from urllib3.exceptions import HTTPError

from .._core.version import __version__
from . import clock
from .faults import Fault, Kind, is_throttle_notice, not_data, quoted
from .limits import MAX_DOCUMENT_BYTES, check_limit
from .rate_limit import Pace

T = TypeVar("T")

TIMEOUT_SECONDS = (15.0, 180.0)
"""To connect, and between two pieces of a reply."""

_LONGEST_WAIT_SECONDS = 900
_CHUNK_BYTES = 1 << 16
# Waits double from one second, so seven attempts outlast a limit that is counted by the minute.
_ATTEMPTS = {
    Kind.THROTTLED: 7,
    Kind.SERVER_ERROR: 5,
    Kind.UNREACHABLE: 4,
    Kind.SHORT: 4,
    Kind.EMPTY: 3,
    Kind.ERROR_PAGE: 3,
}


@dataclass(frozen=True)
class Reply:
    """A reply whose body is in ``file``. ``url`` is the address that was asked for."""

    url: str
    status: int
    headers: Mapping[str, str]
    file: Path
    redirected: bool = False

    def text(self) -> str:
        """Return the whole body."""
        return self.file.read_bytes().decode("utf-8-sig", errors="replace")


def _drop_redirect_body(response: requests.Response, **_: Any) -> None:
    """The body of a redirect would be read into memory whole, however large it is."""
    if response.is_redirect:
        response.close()


class _Session(requests.Session):
    """Drops the secret headers when a redirect leaves the scheme, host and port they are for."""

    def __init__(self, secrets: Mapping[str, str]) -> None:
        super().__init__()
        self.secrets = secrets
        self.max_redirects = 5
        self.hooks["response"].append(_drop_redirect_body)
        # With no compression on the wire, Content-Length is the size of the original.
        self.headers.update(
            {"User-Agent": f"peakload/{__version__}", "Accept-Encoding": "identity", **secrets}
        )

    def rebuild_auth(self, prepared_request: Any, response: Any) -> None:
        super().rebuild_auth(prepared_request, response)
        if self.should_strip_auth(response.request.url, prepared_request.url):
            for name in self.secrets:
                prepared_request.headers.pop(name, None)


class Client:
    """Asks one host for things, and writes each body to a file under ``scratch``."""

    def __init__(
        self, base_url: str, scratch: Path, secrets: Mapping[str, str], pace: Pace | None
    ) -> None:
        self._base_url = base_url
        self._files = (scratch / f"reply-{number}" for number in count())
        self._session = _Session(secrets)
        # A proxy named in the environment could read a key that travels without https.
        self._session.trust_env = not secrets or base_url.lower().startswith("https:")
        self._pace = pace

    def close(self) -> None:
        """Close the connections."""
        self._session.close()

    def get(
        self,
        path: str,
        read: Callable[[Reply], T],
        *,
        query: Mapping[str, str | int] | None = None,
        headers: Mapping[str, str] | None = None,
        max_bytes: int = MAX_DOCUMENT_BYTES,
    ) -> T:
        """Return ``read(reply)``, and ask again while either raises a fault that may pass."""
        url = str(requests.Request("GET", self._base_url + path, params=query).prepare().url)
        file = next(self._files)
        retrying = tenacity.Retrying(
            retry=tenacity.retry_if_exception_type(Fault),
            stop=_is_hopeless,
            wait=_seconds_to_wait,
            sleep=clock.sleep,
            reraise=True,
        )
        try:
            return retrying(lambda: read(self._request(url, headers or {}, file, max_bytes)))
        except Fault as fault:
            cause = fault.cause
            if (fault.wait or 0) > _LONGEST_WAIT_SECONDS:
                cause += f"; the publisher asks for a wait of {fault.wait:,.0f} seconds"
            kind = fault.kind
        # Raised out here, the fault has no context in which a reply could repeat the key.
        for secret in self._session.secrets.values():
            cause = re.sub(re.escape(secret), "[key]", cause, flags=re.IGNORECASE)
        raise Fault(kind, cause if kind is Kind.NOT_PUBLISHED else f"{cause}; from {url}")

    def _request(self, url: str, headers: Mapping[str, str], file: Path, max_bytes: int) -> Reply:
        if self._pace:
            self._pace.wait()
        try:
            response = self._session.get(url, headers=headers, stream=True, timeout=TIMEOUT_SECONDS)
        except (requests.RequestException, HTTPError, ValueError) as error:
            raise _no_reply(error) from None
        with response:
            try:
                _check_status(response, conditional=bool(headers))
                _save(response, file, max_bytes)
            except (requests.RequestException, HTTPError):
                raise Fault(Kind.SHORT, "the reply broke off or stalled before its end") from None
        return Reply(url, response.status_code, response.headers, file, bool(response.history))


def _no_reply(error: Exception) -> Fault:
    if isinstance(error, requests.exceptions.SSLError):
        return Fault(Kind.REFUSED, "no secure connection could be made, or its certificate is bad")
    if isinstance(error, requests.Timeout):
        return Fault(Kind.UNREACHABLE, "the request timed out")
    if isinstance(error, requests.ConnectionError):
        return Fault(Kind.UNREACHABLE, "the connection failed")
    return Fault(Kind.REFUSED, f"the reply cannot be followed: {quoted(str(error))}")


def _check_status(response: requests.Response, *, conditional: bool) -> None:
    status = response.status_code
    if status == 200 or (status == 304 and conditional):
        return
    if status in (404, 410):
        raise Fault(Kind.NOT_PUBLISHED, "the publisher has no such file")
    text = next(response.iter_content(_CHUNK_BYTES), b"").decode(errors="replace")
    cause = f"status {status}" + (f": {quoted(text)}" if text.strip() else "")
    wait = _retry_after(response.headers.get("Retry-After", ""))
    if status == 429 or is_throttle_notice(text):
        raise Fault(Kind.THROTTLED, cause, wait=not_data(text).wait if wait is None else wait)
    if status >= 500 or status == 408:
        raise Fault(Kind.SERVER_ERROR, cause, wait=wait)
    kind = {204: Kind.EMPTY, 206: Kind.SHORT, 401: Kind.BAD_KEY}.get(status, Kind.REFUSED)
    raise Fault(kind, cause)


def _save(response: requests.Response, file: Path, max_bytes: int) -> None:
    announced = response.headers.get("Content-Length", "")
    if announced.isdecimal():
        check_limit("the reply", int(announced[:20]), max_bytes, "bytes")
    with file.open("wb") as body:
        for chunk in response.iter_content(_CHUNK_BYTES):
            body.write(chunk)
            check_limit("the reply", body.tell(), max_bytes, "bytes")


def _retry_after(header: str) -> float | None:
    """Read a ``Retry-After`` header, which holds seconds or a date."""
    try:
        if header.strip().isdecimal():
            return float(header)
        return max(0.0, (parsedate_to_datetime(header) - clock.now()).total_seconds())
    except (TypeError, ValueError):
        return None


def _fault(state: tenacity.RetryCallState) -> Fault:
    fault = state.outcome and state.outcome.exception()
    assert isinstance(fault, Fault)
    return fault


def _is_hopeless(state: tenacity.RetryCallState) -> bool:
    fault = _fault(state)
    return (
        state.attempt_number >= _ATTEMPTS.get(fault.kind, 1)
        or (fault.wait or 0) > _LONGEST_WAIT_SECONDS
    )


def _seconds_to_wait(state: tenacity.RetryCallState) -> float:
    return max(_fault(state).wait or 0.0, 2.0 ** (state.attempt_number - 1))
