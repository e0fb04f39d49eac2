"""Advice that names an argument in Python, and the same advice with flags for the command line.

A message writes an argument that has a flag between backticks, as Python spells it::

    Name the zone with `timezone=`.          Name the zone with --timezone.
    Use `hour_ending=True`.                  Use --hour-ending.
    Use `columns={'price': 'LMP'}`.          Use --column price=LMP.

Errors and warnings keep the left form. The terminal and a report's page show the right one.
"""

import ast
import os
import re
import shlex

ARGUMENT = re.compile(r"`([a-z][a-z0-9_]*)=([^`]*)`")

# A flag is its argument's name with hyphens, but for those that repeat and a few special values.
_REPEATED = {
    "columns": "--column",
    "designs": "--design",
    "floor_shares": "--floor-share",
    "formulas": "--formula",
    "labels": "--label",
    "nodes": "--node",
    "rtp_shares": "--rtp-share",
}
_SPECIAL = {
    "`exclude=[]`": "--exclude none",
    "`price_year=None`": "--no-deflate",
}


def flag_of(argument: str) -> str:
    """Return the flag that sets an argument."""
    return _REPEATED.get(argument, f"--{argument.replace('_', '-')}")


def with_flags(message: str) -> str:
    """Return the message with each argument written as its flag."""
    return ARGUMENT.sub(_as_flag, message)


def shell_word(word: str) -> str:
    """Quote a word so that it can be pasted into cmd.exe as well as into a POSIX shell."""
    if os.name != "nt" and re.search(r'[\\"`!]|\$[^/ )]', word):
        return shlex.quote(word)
    if re.fullmatch(r"[\w@+=:,./\\-]+", word):
        return word
    return '"' + word.replace('"', '""') + '"'


def _as_flag(argument: re.Match[str]) -> str:
    if argument[0] in _SPECIAL:
        return _SPECIAL[argument[0]]
    flag = flag_of(argument[1])
    written = argument[2]
    try:
        value = ast.literal_eval(written)
    except (SyntaxError, ValueError, TypeError):  # nothing, or a placeholder such as ZONE
        return f"{flag} {written}".strip()
    if value is True:
        return flag
    if isinstance(value, dict):
        value = [f"{name}={item}" for name, item in value.items()]
    values = value if isinstance(value, list) else [value]
    return " ".join(f"{flag} {shell_word(str(item))}" for item in values)
