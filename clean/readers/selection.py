"""Check that ``where=`` selected rows in at least one of a command's inputs."""

from collections.abc import Iterable

from ...errors import ParameterError
from ..account import Account
from ..options import ReadOptions


def check_where(reading: ReadOptions | None, accounts: Iterable[Account]) -> None:
    """Refuse a column in ``where=`` that none of the files has."""
    applied = {name for account in accounts for name in account._selected_by}
    for name in reading.where if reading else ():
        if name not in applied:
            raise ParameterError(
                f"`where=` names the column {name!r}, which none of the files has",
                "Write the column's header as it is in the file",
                code="where-unused",
            )
