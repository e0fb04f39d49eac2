"""Currencies as files name them. They are told apart, and never converted."""

import re
from typing import Self

DOLLARS = frozenset({"$", "USD", "NZD", "CAD", "AUD", "SGD", "HKD", "TWD"})

_CODES = (
    "aed ars aud bdt bgn bob brl cad chf clp cny cop czk dkk egp eur gbp ghs hkd hrk huf idr ils "
    "inr isk jpy kes krw kzt lkr mxn myr ngn nok npr nzd php pkr pln ron rsd rub sar sek sgd thb "
    "try twd uah usd uyu vnd zar"
)
_NAMES = {
    "$": "$ dollar dollars",
    "EUR": "€ euro euros",
    "GBP": "£ sterling",
    "BRL": "reais",
    "CHF": "franc francs",
    "CNY": "rmb yuan 元",
    "INR": "₹",
    "JPY": "yen 円",
    "KRW": "₩ won",
    "PLN": "zł zloty",
    "RUB": "₽ ruble rubles rouble roubles",
    "TRY": "₺ tl lira",
    "ZAR": "rand",
    "¥": "¥",
    "kr": "kr krona krone kroner kronor",
    "pesos": "peso pesos",
    "Rs": "rs rupee rupees",
}
# A sign or a word that several countries use, and the currencies that it may stand for.
_SHARED = {
    "$": DOLLARS | {"ARS", "CLP", "COP", "MXN", "UYU", "pesos"},
    "¥": {"CNY", "JPY"},
    "kr": {"DKK", "ISK", "NOK", "SEK"},
    "pesos": {"ARS", "CLP", "COP", "MXN", "PHP", "UYU"},
    "Rs": {"INR", "LKR", "NPR", "PKR"},
}

WHOLE = {
    **{code: code.upper() for code in _CODES.split()},
    **{word: currency for currency, words in _NAMES.items() for word in words.split()},
}
"""The currency of each word, which is in lower case."""

HUNDREDTHS = {
    **dict.fromkeys(("¢", "c", "ct", "cts", "cent", "cents", "centavos", "centimes"), ""),
    **dict.fromkeys(("eurocent", "eurocents"), "EUR"),
    **dict.fromkeys(("p", "pence"), "GBP"),
    **dict.fromkeys(("øre", "öre", "ore"), "kr"),
    **dict.fromkeys(("paisa", "paise"), "Rs"),
    **dict.fromkeys(("kopeck", "kopecks", "kopeks", "sen"), ""),
    "fen": "CNY",
    "groszy": "PLN",
    "rappen": "CHF",
}
"""The currency, if that is certain, of each word for a hundredth part."""

DOLLAR_SIGNS = {"nz": "nzd", "us": "usd", "c": "cad", "ca": "cad", "a": "aud", "au": "aud"}
DOLLAR_SIGNS |= {"r": "brl", "s": "sgd", "hk": "hkd", "nt": "twd"}
DOLLAR_SIGN = re.compile(rf"(?<![a-z])({'|'.join(DOLLAR_SIGNS)})\$")
_WORD = re.compile(r"[^\W\d_]+|[$€£¥₹₩₽₺]")


class StatedUnit(str):
    """The name of a unit of price, with the currency that its files state.

    The name cannot tell: it is ``$/MWh`` for US dollars, and also for ``price per MWh``.
    """

    currency: str

    def __new__(cls, name: str, currency: str) -> Self:
        unit = super().__new__(cls, name)
        unit.currency = currency
        return unit

    def __reduce__(self) -> tuple[type[Self], tuple[str, str]]:
        return type(self), (str.__str__(self), self.currency)


def currency_of(text: str) -> str:
    """Return the currency in a unit or a cell, such as ``EUR`` for ``€/MWh``; "" if it has none."""
    if isinstance(text, StatedUnit):
        return text.currency
    words = _WORD.findall(with_dollar_codes(text.lower()))
    found = [WHOLE[word] for word in words if word in WHOLE]
    found = found or [HUNDREDTHS[word] for word in words if word in HUNDREDTHS]
    return most_exact(found)


def with_dollar_codes(text: str) -> str:
    """Write ``nz$`` as ``nzd``, and so on, in a text in lower case."""
    return DOLLAR_SIGN.sub(lambda sign: f" {DOLLAR_SIGNS[sign[1]]} ", text)


def most_exact(currencies: list[str]) -> str:
    """Return the first currency that is one country's, or else the first of all, or ""."""
    return min(filter(None, currencies), key=lambda each: each in _SHARED, default="")


def differ(one: str, other: str) -> bool:
    """Whether two currencies are surely not the same. ``$`` may be any dollar, and "" anything."""
    if not one or not other or one == other:
        return False
    return one not in _SHARED.get(other, ()) and other not in _SHARED.get(one, ())
