"""The ways in which a publisher can fail to deliver, each under its own name."""

import re
from enum import StrEnum

from ..errors import FetchError

_THROTTLE = re.compile(
    r"rate.?limit|too many (?:requests|connections)|throttl|quota|server.?busy"
    r"|exceeded.{0,60}(?:requests|connections|calls)|try again in \d",
    re.IGNORECASE,
)
_SECONDS = re.compile(r"try again in (\d{1,9}) second", re.IGNORECASE)
_MARKUP = re.compile(r"<(script|style)\b.*?(?:</\1>|$)|<[^<>]*>", re.IGNORECASE | re.DOTALL)
_READ_CHARACTERS = 1 << 16
_QUOTED_CHARACTERS = 200


class Kind(StrEnum):
    """What went wrong. The value is the status that a user sees."""

    NOT_PUBLISHED = "not published"
    EMPTY = "empty reply"
    SHORT = "short body"
    ERROR_PAGE = "error page"
    THROTTLED = "throttled"
    SERVER_ERROR = "server error"
    UNREACHABLE = "unreachable"
    REFUSED = "refused"
    BAD_KEY = "key refused"
    WRONG_DATA = "wrong data"
    OVER_LIMIT = "over a limit"


class Fault(FetchError):
    """One request did not bring data.

    Attributes:
        kind: What went wrong.
        wait: Seconds that the publisher asked for before the next request.
    """

    def __init__(self, kind: Kind, cause: str, *, wait: float | None = None) -> None:
        super().__init__(cause)
        self.kind = kind
        self.wait = wait


def words_of(text: str) -> str:
    """Return a page's words on one line, without markup or control characters."""
    words = _MARKUP.sub(" ", text).replace("&nbsp;", " ").split()
    return "".join(filter(str.isprintable, " ".join(words)))


def quoted(text: str) -> str:
    """Return the first words of a reply, in quotation marks, for a message."""
    words = words_of(text[:_READ_CHARACTERS])
    if len(words) > _QUOTED_CHARACTERS:
        words = words[:_QUOTED_CHARACTERS].rpartition(" ")[0] + " ..."
    return f'"{words}"'


def is_throttle_notice(text: str) -> bool:
    """Say whether the text asks the caller to slow down."""
    return bool(_THROTTLE.search(words_of(text[:_READ_CHARACTERS])))


def not_data(text: str, what: str = "the reply") -> Fault:
    """Name the fault of a reply that says ``text`` where data was expected."""
    if not text.strip():
        return Fault(Kind.EMPTY, f"{what} holds nothing")
    if is_throttle_notice(text):
        seconds = _SECONDS.search(text)
        wait = float(seconds[1]) if seconds else None
        return Fault(Kind.THROTTLED, f"{what} is a throttle notice: {quoted(text)}", wait=wait)
    return Fault(Kind.ERROR_PAGE, f"{what} is not the data asked for: {quoted(text)}")
