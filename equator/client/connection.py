"""Requests to a service, repeated while it is away or busy."""

import time
import weakref
from collections.abc import Sequence
from typing import Any

import httpx
import orjson

from equator.model.errors import Problem


class ServiceError(Exception):
    """The service refused a request or, if `status` is None, could not be reached."""

    def __init__(self, detail: str, status: int | None = None, problems: Sequence[Problem] = ()):
        super().__init__("\n".join(map(str, problems)) or detail)
        self.status = status
        self.problems = list(problems)


class Connection:
    def __init__(self, url: str, key: str, patience: float) -> None:
        if not (key.isascii() and key.isprintable()):
            raise ServiceError("an API key has only printable ASCII characters")
        try:
            self._http = httpx.Client(
                base_url=url if "://" in url else f"http://{url}",
                headers={"Authorization": f"Bearer {key}"} if key else {},
                timeout=httpx.Timeout(300, connect=5),
            )
        except (httpx.InvalidURL, ValueError) as error:
            raise ServiceError(f"the service's URL is not valid: {error}") from None
        # The resolver would wrap a larger port round, and send the key to whatever listens there.
        if not 0 <= (self._http.base_url.port or 0) < 1 << 16:
            raise ServiceError("the service's URL is not valid: ports end at 65535")
        weakref.finalize(self, self._http.close)
        self._patience = patience
        self._reached = False

    def close(self) -> None:
        self._http.close()

    def request(self, method: str, path: str, **arguments: Any) -> dict[str, Any]:
        return _document(self.send(method, path, **arguments))

    def send(self, method: str, path: str, **arguments: Any) -> httpx.Response:
        deadline = time.monotonic() + self._patience
        while True:
            try:
                response = self._http.request(method, path, **arguments)
            except (httpx.HTTPError, httpx.InvalidURL, UnicodeError, OverflowError) as cause:
                url = self._http.base_url.copy_with(userinfo=b"")
                error = ServiceError(f"cannot reach the service at {url}: {cause}")
                # A service that never answered is more likely a wrong address than a restart.
                pause = 0.5 if self._reached else float("inf")
            else:
                self._reached = True
                if response.is_success:
                    return response
                error = _refusal(response)
                after = response.headers.get("Retry-After", "")
                busy = response.status_code in (429, 502, 503, 504)
                pause = max(0.5, int(after) if after.isdecimal() else 0) if busy else float("inf")
            if time.monotonic() + pause > deadline:
                raise error
            time.sleep(pause)


def _document(response: httpx.Response) -> dict[str, Any]:
    try:
        document = orjson.loads(response.content) if response.status_code != 204 else {}
    except orjson.JSONDecodeError:
        document = None
    if not isinstance(document, dict):
        what = f"{response.status_code} {response.reason_phrase}"
        raise ServiceError(f"the answer ({what}) is not from an Equator service; check the URL")
    return document


def _refusal(response: httpx.Response) -> ServiceError:
    try:
        problem = _document(response)
    except ServiceError as error:
        return error
    problems = [Problem(each["pointer"], each["detail"]) for each in problem.get("errors", ())]
    detail = problem.get("detail") or problem.get("title") or response.reason_phrase
    return ServiceError(str(detail), response.status_code, problems)
