"""Notes and warnings: sentences for people, each with a code for programs."""

from collections.abc import Iterable
from typing import Self


class Message(str):
    """A sentence that also says what kind of thing it reports.

    It is a string in every way. Branch on ``code``, never on the wording, which may change.

    Examples:
        >>> note = Message("unit-converted", "Prices were converted from $/kWh.")
        >>> note.code, note.startswith("Prices")
        ('unit-converted', True)
    """

    code: str

    def __new__(cls, code: str, text: str) -> Self:
        message = super().__new__(cls, text)
        message.code = code
        return message

    def __reduce__(self) -> tuple[type[Self], tuple[str, str]]:
        return type(self), (self.code, str.__str__(self))


def codes_of(messages: Iterable[str]) -> set[str]:
    """Return the codes among these sentences."""
    return {message.code for message in messages if isinstance(message, Message)}
