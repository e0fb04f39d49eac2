"""Units as people write them in headers and cells: (kW), _gwh, [EUR/MWh], $/kW-year, %."""

import functools
import re
import unicodedata
from fractions import Fraction
from typing import NamedTuple


class Unit(NamedTuple):
    """A unit of measure. Currencies are not told apart.

    Attributes:
        quantity: What it measures, such as ``power``; ``unknown`` if it cannot be converted.
        size: How many it is of the quantity's base: MW, MWh, $, $/MWh, $/MW, $/MW-year, t/MWh,
            years, or the whole of a share.
        name: Its usual spelling.
        per: For the slope of a demand curve, the unit of price that the power is divided by.
    """

    quantity: str
    size: Fraction
    name: str
    per: "Unit | None" = None

    @property
    def measure(self) -> tuple[str, Fraction]:
        """What two spellings of one unit have in common."""
        return self.quantity, self.size


PRICES = ("energy price", "capacity price", "capital cost")


def _words(kind: str, sizes: dict[str, int | str]) -> dict[str, tuple[str, Fraction]]:
    return {word: (kind, Fraction(size)) for words, size in sizes.items() for word in words.split()}


_CURRENCIES = (
    "$ € £ ¥ dollar dollars euro euros usd eur gbp nzd aud cad cop brl jpy cny rmb inr rs chf nok "
    "sek dkk pln czk huf ron zar mxn clp krw sgd php"
)
_WATTS = {"w": "1e-6", "kw": "1e-3", "mw": 1, "gw": 1000, "tw": 10**6}
# Each word has a letter for its kind, so that the grammar of a unit is a regular expression:
# S scale, C currency, M mass, W power, E energy, P period, H hour, ? known but not convertible.
# A word that is not here has the letter x.
_VOCABULARY = {
    **_words("S", {"k thousand thousands 000 1000": 1000, "m mn mio million millions": 10**6}),
    **_words("C", {_CURRENCIES: 1, "¢ c ct cent cents p pence øre öre": "0.01", "mills": "1e-3"}),
    **_words("M", {"t ton tons tonne tonnes": 1, "kg": "1e-3", "g": "1e-6"}),
    **_words("M", {"lb lbs": "0.00045359237"}),
    **_words("W", _WATTS),
    **_words("E", {f"{watts}h": size for watts, size in _WATTS.items()}),
    **_words("P", {"year years yr yrs annum y a": 1, "month months mo": "1/12"}),
    **_words("P", {"week": "7/365", "day days d": "1/365"}),
    **_words("H", {"h hr hour": 1}),
    **_words("%", {"% pct percent percentage": "0.01"}),
    **_words("/", {"/ per": 1}),
    **_words("?", {"btu mmbtu mj gj tj pj therm kva mva mvar season billion bn short": 1}),
}
_RESPELLINGS = [
    (re.compile(pattern), spelling)
    for pattern, spelling in (
        (r"co2[-_ ]?(eq?(?![a-z]))?", " carbon "),
        (r"(k)ilo ?watts?|(m)ega ?watts?|(g)iga ?watts?|(t)era ?watts?", r"\1\2\3\4w"),
        (r"(?<![a-z])([kmgt]w)[-·* ]?(hours?|hrs?|h)(?![a-z])", r"\1h"),
        (r"(?<![a-z])([kmgt]wh?)(el?|ac)(?![a-z])", r"\1"),
        (r"(?<=wh) ?(/|per) ?(half.?hour|interval|period|\d+ ?min[a-z]*)", ""),
        (r"(day|hour)[-_ ]ahead", r"\1ahead"),
        (r"(?<![a-z])(nz|us|ca?|au?|r|s)\$", "$"),
        (r"per cent", "%"),
    )
]
_CAMEL_CASE = re.compile(r"(?<=[a-z])(?=kW)|(?<=[a-z]{2})(?<!k)(?=[A-Z])|(?<=[a-z]k)(?=[A-VX-Z])")
_TOKEN = re.compile(r"[^\W\d_]+|\d+|[$€£¥¢%/]")
_BRACKETS = re.compile(r"\(((?:[^()]|\([^()]*\))*)\)|\[([^\]]*)\]")
_WHOLE_SHARE = re.compile(r"(?i)share|fraction|p\.?u\.?|per unit|0 ?(-|to) ?1")
_HINT = re.compile(r"[^\d\s.,:/+-]")
_LONGEST = 300
_SPELLED = {"usd": "$", "dollar": "$", "dollars": "$", "euro": "EUR", "euros": "EUR"}
_PERIODS = {1: "year", Fraction(1, 12): "month", Fraction(7, 365): "week", Fraction(1, 365): "day"}


@functools.lru_cache(maxsize=8192)
def parse_unit(text: str) -> Unit | None:
    """Return the unit that a text is, such as ``real 2020 $/MWh``, or None if it names none."""
    text = text.strip("()[] ")
    if _WHOLE_SHARE.fullmatch(text):
        return Unit("share", Fraction(1), text)
    tokens = [t for t in _tokens(text) if t != "carbon" and not re.fullmatch(r"(19|20)\d\d", t)]
    kinds = "".join("?" if t.isdigit() and t not in _VOCABULARY else _kind(t) for t in tokens)
    if not any(_is_telling(t) or (_kind(t) in "SP" and len(t) > 1) for t in tokens):
        return Unit("power", Fraction("1e-6"), "W") if text == "W" else None
    if re.search("x/|/x", kinds):
        return _unknown(text)
    known = [token for token, kind in zip(tokens, kinds, strict=True) if kind != "x"]
    if "x" in kinds and not kinds.strip("xP"):
        return None  # such as "previous day"
    return _unknown(text) if "?" in kinds else _unit(known) or _unknown(text)


@functools.lru_cache(maxsize=8192)
def split_unit(header: str) -> tuple[str, Unit | None]:
    """Return a header without the unit that it states, and that unit."""
    if len(header) > _LONGEST or not _HINT.search(header):
        return header, None
    for bracket in reversed(list(_BRACKETS.finditer(header))):
        unit = parse_unit(bracket[1] or bracket[2] or "")
        if unit:
            return header.replace(bracket[0], " "), unit
    tokens = _tokens(header)
    anchors = [at for at, token in enumerate(tokens) if _is_telling(token)]
    if not anchors:
        return header, None
    first = next((at for at in anchors[::-1] if _kind(tokens[at]) in "WE"), anchors[-1])
    last = first
    while first and _leads(tokens[first - 1], tokens[first]):
        first -= 1
    while last + 1 < len(tokens) and _follows(tokens[last + 1], tokens[first : last + 1]):
        last += 1
    words = tokens[first : last + 1]
    name = re.sub(r" in$", "", " ".join(tokens[:first] + tokens[last + 1 :]))
    return name, parse_unit(" ".join(words))


def conversion(stated: Unit, wanted: Unit) -> Fraction | None:
    """Return what a number in the stated unit is multiplied by, or None if there is no way."""
    pair = stated.quantity, wanted.quantity
    if stated.quantity == wanted.quantity != "unknown":
        return stated.size / wanted.size
    if stated.quantity == "money" and wanted.quantity in PRICES and stated.size == 1:
        return Fraction(1)
    if pair in (("energy", "energy price"), ("power", "capital cost")):  # price_kwh, capex_mw
        return 1 / stated.size / wanted.size
    if pair == ("capital cost", "energy price") and stated.size == 1:  # $/MW, said loosely
        return 1 / wanted.size
    return None


def _tokens(text: str) -> list[str]:
    text = _CAMEL_CASE.sub(" ", unicodedata.normalize("NFKC", text)).lower()
    for pattern, spelling in _RESPELLINGS:
        text = pattern.sub(spelling, text)
    return _TOKEN.findall(text)


def _kind(token: str) -> str:
    return _VOCABULARY[token][0] if token in _VOCABULARY else "x"


def _is_telling(token: str) -> bool:
    """Whether a word can only be part of a unit. A lone letter may be the name of a zone."""
    is_letter = len(token) == 1 and token.isalpha()
    return _kind(token) in "WEC%?" and not is_letter and token not in ("season", "short", "ct")


def _leads(token: str, following: str) -> bool:
    """Whether a word before a unit with no brackets belongs to it."""
    if len(token) <= 2 and token.isalpha():
        usual = f"{token} {following}" in ("c kwh", "ct kwh", "p kwh", "g kwh", "t mwh", "kg mwh")
        return usual or (_kind(token) in "SCM" and _kind(following) in "/C")
    return _kind(token) in "SCM/"


def _follows(token: str, before: list[str]) -> bool:
    """Whether a word after a unit with no brackets belongs to it."""
    if _kind(token) in "/?" or _kind(before[-1]) == "/":
        return True
    is_money = any(_kind(each) in "C/" for each in before)
    return _kind(token) in "SP" and (is_money or len(token) > 1)


def _unknown(text: str) -> Unit:
    return Unit("unknown", Fraction(0), text)


def _unit(tokens: list[str]) -> Unit | None:
    """Put together a unit from words of the vocabulary."""
    kinds = "".join(map(_kind, tokens))
    sizes = [_VOCABULARY[token][1] for token in tokens]
    if kinds in ("%", "%P", "%/P") and (kinds == "%" or sizes[-1] == 1):
        return Unit("share", sizes[0], "%")
    if kinds == "P":
        return Unit("years", sizes[0], tokens[0])
    price = _unit(tokens[2:]) if kinds.startswith("W/C") else None
    if price:
        return Unit("power", sizes[0], _spelled(tokens[0]), price)
    found = re.fullmatch(r"(S?(C+|M)?S?)(/?)(?:([WE])/?([PH])?)?", kinds)
    if not found or (found[3] and not found[4]):
        return None
    top = Fraction(1)
    for size in sizes[: found.end(1)]:
        top *= size
    money = " ".join(
        _SPELLED.get(t, t.upper() if len(t) == 3 else t) for t in tokens[: found.end(1)]
    )
    if not found[4]:
        return Unit("money", top, money) if found[2] not in (None, "M") else None
    size = sizes[found.start(4)]
    name = _spelled(tokens[found.start(4)])
    shape = found[4] + (found[5] or "")
    if found[2] == "M":
        return Unit("emissions", top / size, f"{money}/{name}") if shape == "E" else None
    if not (found[2] or found[3] or shape == "WP"):
        quantity = {"W": "power", "EH": "power", "E": "energy", "EP": "energy", "WH": "energy"}
        return Unit(quantity[shape], top * size, f"{money} {name}".strip())
    name = f"{money or '$'}/{name}"
    if shape == "WP":
        return Unit("capacity price", top / size / sizes[-1], f"{name}-{_PERIODS[sizes[-1]]}")
    if shape == "W":
        return Unit("capital cost", top / size, name)
    if shape in ("E", "WH"):
        return Unit("energy price", top / size, name.removesuffix("h") + "h")
    return None


def _spelled(watts: str) -> str:
    return watts.upper().replace("K", "k").replace("H", "h")
