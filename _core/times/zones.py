"""Time zones as files name them: EDT, UTC+1, (CET/CEST), Eastern, Europe/Oslo."""

import datetime
import functools
import re
import zoneinfo

# A region's standard and daylight abbreviations, its standard offset in hours, and its other names.
_REGIONS = {
    "America/Halifax": ("AST", "ADT", -4, ""),
    "America/New_York": ("EST", "EDT", -5, "EPT ET EASTERN"),
    "America/Chicago": ("CST", "CDT", -6, "CPT CT CENTRAL"),
    "America/Denver": ("MST", "MDT", -7, "MPT MT MOUNTAIN"),
    "America/Los_Angeles": ("PST", "PDT", -8, "PPT PT PACIFIC"),
    "America/Anchorage": ("AKST", "AKDT", -9, ""),
    "Europe/London": ("GMT", "BST", 0, ""),
    "Europe/Brussels": ("CET", "CEST", 1, ""),
    "Europe/Athens": ("EET", "EEST", 2, ""),
    "Australia/Sydney": ("AEST", "AEDT", 10, ""),
    "Pacific/Auckland": ("NZST", "NZDT", 12, "NZT"),
}
_UNCHANGING = {"HST": -10, "BRT": -3, "SAST": 2, "AWST": 8, "SGT": 8, "JST": 9, "KST": 9}
ZONE_HOURS = {
    "Z": 0,
    "UTC": 0,
    **_UNCHANGING,
    **{standard: hours for standard, _, hours, _ in _REGIONS.values()},
    **{daylight: hours + 1 for _, daylight, hours, _ in _REGIONS.values()},
}
# What an abbreviation stands for elsewhere, where the zone's own data give only a number.
_OTHER_HOURS = {"AST": 3, "BST": 6, "CST": 9.5, "EDT": 11, "EST": 10, "GST": 4}
_ALL_YEAR = ("CET", "EET")  # Europeans write these for summer time too
_OFFSET = re.compile(r"(?i)(?:(?:UTC|GMT) ?|^)([-+])(\d\d?)(?::?([0-5]\d))?(?![\d.])")
_IANA = re.compile(r"[A-Z][a-z]+/[A-Za-z_/]+")
_WORDS = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")


def words_of(header: str) -> list[str]:
    """Return the words of a header in lower case, however they are joined."""
    return [word.lower() for word in _WORDS.findall(header)]


def offset_of(label: str) -> int | None:
    """Return the seconds ahead of UTC that a label such as EDT, -05:00 or UTC+1 stands for."""
    found = _OFFSET.search(label.strip().removesuffix(".0"))
    if found:
        minutes = 60 * int(found[2]) + int(found[3] or 0)
        return 60 * minutes * (-1 if found[1] == "-" else 1) if minutes <= 15 * 60 else None
    hours = int(label) if re.fullmatch(r"1[0-4]|\d", label) else ZONE_HOURS.get(label.upper())
    return None if hours is None else 3600 * hours


@functools.lru_cache(maxsize=4096)
def zones_named(header: str) -> tuple[str, ...]:
    """Return the zones that a header may mean, the likelier first.

    There are two for a lone abbreviation such as EST, which some write for the whole year's
    standard time and others for the local clock.
    """
    seconds = offset_of(header) if _OFFSET.search(header) else None
    if seconds is not None:
        return (_fixed(seconds),)
    found = _IANA.search(header)
    if found and found[0] in _iana_names():
        return (found[0],)
    words = {word.upper() for word in words_of(header)}
    if "UTC" in words or re.search(r"(?i)(time|stamp|date)(utc|gmt)|(utc|gmt)(time|date)", header):
        return ("UTC",)
    for region, (standard, daylight, hours, others) in _REGIONS.items():
        fixed = _fixed(3600 * hours)
        if "STANDARD" in words and words & set(others.split()):
            return (fixed, region)
        if {standard, daylight} <= words or (
            words & set(others.split()) and "EUROPEAN" not in words
        ):
            return (region,)
        if daylight in words:
            return (region, _fixed(3600 * (hours + 1)))
        if standard in words and standard in _ALL_YEAR:
            return (region, fixed)
        if standard in words:
            return (fixed, region) if hours else (fixed,)
    return tuple(_fixed(3600 * hours) for name, hours in _UNCHANGING.items() if name in words)


@functools.lru_cache(maxsize=64)
def local_abbreviations(zone: str | None) -> dict[str, str]:
    """Return the offset of each abbreviation that means something else, or nothing, outside a zone.

    Examples:
        >>> local_abbreviations("Asia/Shanghai"), local_abbreviations("America/Chicago")
        ({'CST': '+08:00'}, {})
    """
    found = {}
    for name, hours in _clocks_of(zone) if zone else ():
        for each in (name, *(other for other in _OTHER_HOURS if _OTHER_HOURS[other] == hours)):
            if each.isalpha() and ZONE_HOURS.get(each) != hours:
                found[each] = _fixed(round(3600 * hours)).removeprefix("UTC") or "+00:00"
    return found


def zones_meant(header: str, given: str | None) -> tuple[str, ...]:
    """Return the zones that a header may mean to a user who names a zone, the likelier first."""
    named = zones_named(header)
    if not given or (len(named) == 1 and (_OFFSET.search(header) or named == ("UTC",))):
        return named
    words = {word.upper() for word in words_of(header)}
    return (given,) if words & local_abbreviations(given).keys() else named


def _clocks_of(zone: str) -> list[tuple[str, float]]:
    """Return a zone's abbreviation and its hours ahead of UTC, in January and in July."""
    days = (datetime.datetime(2021, month, 15, tzinfo=zoneinfo.ZoneInfo(zone)) for month in (1, 7))
    hour = datetime.timedelta(hours=1)
    return [(day.tzname() or "", (day.utcoffset() or 0 * hour) / hour) for day in days]


def _fixed(seconds: int) -> str:
    hours, minutes = divmod(abs(seconds) // 60, 60)
    return f"UTC{'-' if seconds < 0 else '+'}{hours:02}:{minutes:02}" if seconds else "UTC"


@functools.cache
def _iana_names() -> set[str]:
    return zoneinfo.available_timezones()
