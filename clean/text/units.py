"""Units as people write them in headers and cells: (kW), _gwh, [EUR/MWh], $/kW-year, %."""

import functools
import re
import unicodedata
from fractions import Fraction
from typing import NamedTuple

from .currencies import HUNDREDTHS, WHOLE, currency_of, with_dollar_codes


class Unit(NamedTuple):
    """A unit of measure.

    Attributes:
        quantity: What it measures, such as ``power``; ``unknown`` if it cannot be converted.
        size: How many it is of the quantity's base: MW, MWh, $, $/MWh, $/MW, $/MW-year, t/MWh,
            years, or the whole of a share.
        name: Its usual spelling.
        per: For the slope of a demand curve, the unit of price that the power is divided by.
        currency: Such as ``EUR``, or ``$`` for any dollar; "" if it names none.
        unknown_words: Words in it that mean nothing to the reader, and might change its size.
    """

    quantity: str
    size: Fraction
    name: str
    per: "Unit | None" = None
    currency: str = ""
    unknown_words: tuple[str, ...] = ()

    @property
    def measure(self) -> tuple[str, Fraction]:
        """What two spellings of one unit have in common."""
        return self.quantity, self.size


PRICES = ("energy price", "capacity price", "capital cost")


def _words(kind: str, sizes: dict[str, int | str]) -> dict[str, tuple[str, Fraction]]:
    return {word: (kind, Fraction(size)) for words, size in sizes.items() for word in words.split()}


_WATTS = {"w": "1e-6", "kw": "1e-3", "mw": 1, "gw": 1000, "tw": 10**6}
# Each word has a letter for its kind, so that the grammar of a unit is a regular expression:
# S scale, C currency, M mass, W power, E energy, P period, H hour, ? known but not convertible.
# A word that is not here has the letter x.
_VOCABULARY = {
    **_words("S", {"ten tens": 10, "hundred hundreds": 100, "万": 10**4}),
    **_words("S", {"k thousand thousands thous tsd 000 1000 千": 1000}),
    **_words("S", {"lakh lakhs": 10**5, "m mn mio million millions": 10**6, "crore crores": 10**7}),
    **_words("C", {" ".join(WHOLE): 1, " ".join(HUNDREDTHS): "0.01", "mills": "1e-3"}),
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
    **_words("?", {"billions toe ktoe mtoe kcal gcal": 1}),
}
_ALONE = {"W": Unit("power", Fraction("1e-6"), "W"), "MU": Unit("energy", Fraction(1000), "MU")}
# Words that belong to a unit only beside another of its words: each may also be a name.
_NOT_TELLING = (
    "season short ct cts sen fen ore tl kr won try rand bob rub sar ars kes ils rsd lira sterling "
    "yen franc ten 元 円"
)
_LARGE_NUMBERS = "hundreds thousand thousands lakh lakhs million millions crore crores"
# Words that say what is measured, or in which year's money, and so leave a unit's size alone.
_HARMLESS = re.compile(
    r"(of|in|the|and|as|at|for|is|are|all|units?|values?|figures|real|nominal|constant|current|net"
    r"|gross|total|avg|average|mean|[hd]\w+ly|monthly|annual|actual|metered|spot|\w+ahead|[ui]cap"
    r"|ac|dc|el?|electric\w*|power|energy|capacity|load|demand|prices?|costs?|lb?mp|rrp|[ms][cm]p"
    r"|rate|tariff|offers?|bids?|cap|cone|vat|tax|(ex|in)cl?\w*|fixed|variable|marginal|capex|max"
    r"|min|peak|clearing|preis|prix|precio|pris|emissions?|slope|strike|payment|penalty|offered)"
)
_RESPELLINGS = [
    (re.compile(pattern), spelling)
    for pattern, spelling in (
        (r"co2[-_ ]?(eq?(?![a-z]))?", " carbon "),
        (r"(k)ilo ?watts?|(m)ega ?watts?|(g)iga ?watts?|(t)era ?watts?", r"\1\2\3\4w"),
        (r"(?<![a-z])([kmgt]w)[-·* ]?(hours?|hrs?|h)(?![a-z])", r"\1h"),
        (r"(?<![a-z])([kmgt]wh?)(el?|ac)(?![a-z])", r"\1"),
        (r"(?<=wh) ?(/|per) ?(half.?hour|interval|period|\d+ ?min[a-z]*)", ""),
        (r"(day|hour)[-_ ]ahead", r"\1ahead"),
        (r"(?<![a-z])(tens|hundreds|thousands|lakhs|millions|crores) of ", r"\1 "),
        (r"(?<![a-z])[x\N{MULTIPLICATION SIGN}] ?10(?![\d,^])", " tens "),
        (r"(?<![a-z])[x\N{MULTIPLICATION SIGN}] ?100(?![\d,])", " hundreds "),
        (r"(?<![a-z])[x\N{MULTIPLICATION SIGN}] ?1,?000(?![\d,])|(?<![\d,])'?000s", " thousand "),
        (r"(?:(?<![a-z])[x\N{MULTIPLICATION SIGN}] ?)?10\^3(?!\d)", " thousand "),
        (r"(?:(?<![a-z])[x\N{MULTIPLICATION SIGN}] ?)?10\^6(?!\d)", " million "),
        (r"([万千])", r" \1 "),
        (r"per cent", "%"),
    )
]
_CAMEL_CASE = re.compile(r"(?<=[a-z])(?=kW)|(?<=[a-z]{2})(?<!k)(?=[A-Z])|(?<=[a-z]k)(?=[A-VX-Z])")
_TOKEN = re.compile(r"[^\W\d_]+|\d+|[$€£¥₹₩₽₺¢%/]")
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
        return _ALONE.get(text)
    if tokens[:2] == ["000", "/"]:
        return None  # the rest of a number such as $9,000/MWh, after the comma has split it
    if re.search("x/|/x", kinds):
        return _unknown(text)
    known = [token for token, kind in zip(tokens, kinds, strict=True) if kind != "x"]
    if "x" in kinds and not kinds.strip("xP"):
        return None  # such as "previous day"
    unit = None if "?" in kinds else _unit(known)
    if unit is None:
        return _unknown(text)
    others = [token for token, kind in zip(tokens, kinds, strict=True) if kind == "x"]
    return unit._replace(unknown_words=tuple(w for w in others if not _HARMLESS.fullmatch(w)))


@functools.lru_cache(maxsize=8192)
def split_unit(header: str) -> tuple[str, Unit | None]:
    """Return a header without the unit that it states, and that unit."""
    if len(header) > _LONGEST or not _HINT.search(header):
        return header, None
    for bracket in reversed(list(_BRACKETS.finditer(header))):
        unit = parse_unit(bracket[1] or bracket[2] or "")
        if unit:
            name = header.replace(bracket[0], " ")
            return _with_rest_of_unit(name, unit, bracket[1] or bracket[2])
    tokens = _tokens(header)
    anchors = [at for at in range(len(tokens)) if _is_telling_at(tokens, at)]
    if not anchors:
        return header, None
    first = next((at for at in anchors[::-1] if _kind(tokens[at]) in "WE"), anchors[-1])
    last = first
    while first and _leads(tokens[first - 1], tokens[first]):
        first -= 1
    while last + 1 < len(tokens) and _follows(tokens[last + 1], tokens[first : last + 1]):
        last += 1
    words = tokens[first : last + 1]
    apart = [at for at in anchors if not first <= at <= last and _scales(tokens[at])]
    words = [tokens[at] for at in apart] + words
    tokens = [token if at not in apart else "" for at, token in enumerate(tokens)]
    name = " ".join(filter(None, tokens[:first] + tokens[last + 1 :])).removesuffix(" in")
    unit = parse_unit(" ".join(words))
    if first > 1 and tokens[first - 1].isdigit() and _kind(tokens[first - 2]) == "/":
        return " ".join(tokens[:1]), _unknown(" ".join(tokens[first - 2 : last + 1]))  # per 100 kWh
    if unit and words[0] in ("/", "per") and _may_be_money(tokens[:first]):
        stranger = tokens[first - 1]
        is_its_money = words[0] == "/" or tokens[first - 2] == "in"
        if unit.size != 1 and is_its_money:  # prices per kWh are often in hundredths
            rest = name.replace(f" {stranger}", "").removesuffix(" in")
            return rest, _unknown(" ".join([stranger, *words]).replace(" / ", "/"))
        return name, unit._replace(unknown_words=(stranger,))
    return name, unit


def _with_rest_of_unit(name: str, unit: Unit, written: str) -> tuple[str, Unit | None]:
    """Join the parts of a unit that brackets split, as in ``Price in cents (per kWh)``."""
    words = _tokens(name)
    outside = [word for at, word in enumerate(words) if _is_telling_at(words, at) and _scales(word)]
    if not outside or not set(outside).isdisjoint(_tokens(written)):
        return name, unit
    rest = " ".join(token for token in words if token not in outside)
    return rest.strip().removesuffix(" in"), parse_unit(" ".join([*outside, written]))


def _scales(token: str) -> bool:
    """Whether a word such as "thousands" or "cents" changes the size of a unit anywhere near it."""
    return _kind(token) in "SC" and _VOCABULARY[token][1] != 1


def _may_be_money(words: list[str]) -> bool:
    """Whether the last word before "per" may be a currency, because another names the column."""
    if len(words) < 2 or _HARMLESS.fullmatch(words[-1]) or not words[-1].isalpha():
        return False
    return any(re.search("price|cost|preis|prix|precio|pris|lb?mp|mcp", w) for w in words[:-1])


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


def is_scale(unit: Unit) -> bool:
    """Whether a unit is no more than a number, such as "thousands"."""
    return unit.quantity == "unknown" and all(_kind(token) == "S" for token in _tokens(unit.name))


def _tokens(text: str) -> list[str]:
    text = text.replace("10³", "10^3").replace("10⁶", "10^6")
    text = _CAMEL_CASE.sub(" ", unicodedata.normalize("NFKC", text)).lower()
    text = with_dollar_codes(text)
    for pattern, spelling in _RESPELLINGS:
        text = pattern.sub(spelling, text)
    return _TOKEN.findall(text)


def _kind(token: str) -> str:
    return _VOCABULARY[token][0] if token in _VOCABULARY else "x"


def _is_telling(token: str) -> bool:
    """Whether a word can only be part of a unit. A lone letter may be the name of a zone."""
    is_letter = len(token) == 1 and token.isalpha()
    if is_letter or token in _NOT_TELLING.split():
        return False
    return _kind(token) in "WEC%?" or token in _LARGE_NUMBERS.split()


def _is_telling_at(tokens: list[str], at: int) -> bool:
    """As ``_is_telling``, but a number or a coin before a name is part of it: Thousand Oaks."""
    following = tokens[at + 1 : at + 2]
    is_before_a_name = any(
        _kind(word) == "x" and not _HARMLESS.fullmatch(word) for word in following
    )
    return _is_telling(tokens[at]) and not (_scales(tokens[at]) and is_before_a_name)


def _leads(token: str, following: str) -> bool:
    """Whether a word before a unit with no brackets belongs to it."""
    if len(token) <= 2 and token.isalpha():
        usual = f"{token} {following}" in ("c kwh", "ct kwh", "p kwh", "g kwh", "t mwh", "kg mwh")
        usual |= token in ("万", "千", "ct", "rs", "kr") and _kind(following) in "WES"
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
    if "".join(map(_kind, tokens)) in ("WS", "ES"):  # MW x 1000
        tokens = tokens[::-1]
    unit = _measure(tokens)
    return unit and unit._replace(currency=currency_of(" ".join(tokens)))


def _measure(tokens: list[str]) -> Unit | None:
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
