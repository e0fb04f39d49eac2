"""Parsing users' formulas, such as ``ln_bid ~ ln_profit + gas_price | bidder``.

A formula may come in a ``run.json`` from someone else, so nothing in it is run. formulaic finds
its terms, and ``expressions`` checks their arithmetic and that of the subset.
"""

import ast
import math
import re
from collections.abc import Collection, Generator, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import Any, TypeAlias

from ..._core.words import count
from ...errors import ParameterError
from .event_studies import EventStudy, event_study_of
from .expressions import category_of, check, parse

LONGEST_FORMULA = 1_000
MOST_TERMS = 60

Term: TypeAlias = list[str]
"""The factors that are multiplied. The constant has the one factor ``1``."""

ONE: Term = ["1"]

_SHAPE = (
    "Write it as outcome ~ term + term, with any fixed effects after one |, and any instruments "
    "last, as in y ~ x | bidder | z ~ instrument"
)
_CONDITION = "Write a condition, such as year >= 2005 and kind == 'II'"
_OPERATORS = set("~+-*:")
_LONGEST_QUOTE = 80


@dataclass(frozen=True, kw_only=True, eq=False)
class Formula:
    """A formula, with its subset and weights, that has passed every check that needs no data.

    Attributes:
        text: The formula as it was written.
        outcome: The factor on its left.
        terms: The terms on its right, but for an event study.
        effects: The fixed effects: columns, or interactions such as ``bidder:day``.
        instrumented: The terms that are instrumented.
        instruments: Their instruments.
        event_study: Its ``i()`` term, if it has one.
        factors: The tree of each factor.
        own_columns: Each column that the text names, and whether it must hold numbers.
        subset: The condition on the rows, as it was written.
        condition: Its tree.
        weights: The column of weights.
    """

    text: str
    outcome: str
    terms: list[Term]
    effects: list[str]
    instrumented: list[Term]
    instruments: list[Term]
    event_study: EventStudy | None
    factors: dict[str, ast.expr] = field(repr=False)
    own_columns: dict[str, bool]
    subset: str = ""
    condition: ast.expr | None = field(default=None, repr=False)
    weights: str = ""

    @property
    def columns(self) -> dict[str, bool]:
        """Each column of the text, the subset and the weights, and whether it must hold numbers."""
        named = list(self.own_columns.items())
        if self.condition is not None:
            named += check(self.condition)
        if self.weights:
            named.append((self.weights, True))
        return _merged(named)

    def check_columns(self, known: Collection[str]) -> None:
        """Refuse a column that is not known, and name the nearest that is."""
        for name in self.columns:
            if name not in known:
                nearest = get_close_matches(name, known, n=1, cutoff=0)[0]
                remedy = f"The nearest is {nearest!r}. Add columns of your own with `covariates=`"
                with self.naming(name):
                    raise ParameterError(f"there is no column {name!r}", remedy)

    def naming(self, column: str | None = None) -> AbstractContextManager[None]:
        """Return a context whose refusals name the formula, or the argument with this column."""
        if column is None or column in self.own_columns:
            return _naming("formula", self.text)
        if column == self.weights:
            return _naming("weights", self.weights)
        return _naming("subset", self.subset)


def parse_formula(text: str, *, subset: str | None = None, weights: str | None = None) -> Formula:
    """Parse a formula, and refuse by name whatever is not allowed in it. Nothing is evaluated."""
    with _parsing("formula", text, _SHAPE):
        formula = _parse(text)
    if subset is not None:
        with _parsing("subset", subset, _CONDITION):
            condition = parse(subset)
            if not list(check(condition)):
                raise ParameterError("it names no column", _CONDITION)
        formula = replace(formula, subset=subset, condition=condition)
    if weights is not None:
        if not isinstance(weights, str) or not weights.isidentifier():
            remedy = "Name one column, such as mw. Add columns of your own with `covariates=`"
            raise ParameterError("the weights are not the name of a column", remedy)
        formula = replace(formula, weights=weights)
    return formula


def check_size(terms: int) -> None:
    """Refuse more terms than a table can show."""
    if terms > MOST_TERMS:
        remedy = "Use fewer interactions, and put a column with many values after |"
        raise ParameterError(f"it expands to more than {MOST_TERMS} terms", remedy)


def check_instruments(instrumented: int, instruments: int) -> None:
    """Refuse fewer instruments than instrumented terms."""
    if instruments < instrumented:
        raise ParameterError(
            f"it has {count(instruments, 'instrument')} for "
            f"{count(instrumented, 'instrumented term')}",
            "Give at least one instrument for each, as in y ~ x | z1 + z2 ~ w1 + w2",
        )


def _parse(text: str) -> Formula:
    main, absorbed, first_stage = _parts(text)
    left, terms = _equation(main)
    instrumented, instruments = _equation(first_stage) if first_stage else ([], [])
    instruments = [term for term in instruments if term != ONE]
    effects = [term for term in _equation(f"y ~ {absorbed}")[1] if term != ONE] if absorbed else []

    every_term = [*left, *terms, *instrumented, *instruments]
    names = dict.fromkeys(name for term in every_term for name in term if name != "1")
    factors = {name: parse(name) for name in names}
    event_study = None
    for term in [term for term in terms if len(term) == 1 and term != ONE]:
        found = event_study_of(factors[term[0]])
        if found and event_study:
            raise ParameterError("it has more than one i()", "Run a formula for each")
        if found and sum(term[0] in each for each in every_term) == 1:
            event_study = found
            terms.remove(term)
            del factors[term[0]]

    formula = Formula(
        text=text,
        outcome=left[0][0] if len(left) == 1 and len(left[0]) == 1 else "1",
        terms=terms,
        effects=[":".join(term) for term in effects],
        instrumented=instrumented,
        instruments=instruments,
        event_study=event_study,
        factors=factors,
        own_columns=_merged(_named_columns(factors.values(), effects, event_study)),
    )
    _check_roles(formula)
    return formula


def _parts(text: str) -> tuple[str, str, str]:
    """Split a formula at its bars into the equation, the fixed effects and the first stage."""
    if "`" in text:
        remedy = "Write a column's name in letters, digits and underscores, such as gas_price"
        raise ParameterError("backticks are not allowed", remedy)
    main, *others = _split(text, "|")
    first_stage = others.pop() if others and len(_split(others[-1], "~")) > 1 else ""
    if len(others) > 1:
        raise ParameterError("it has more than one | before any instruments", _SHAPE)
    if others and not others[0].strip():
        raise ParameterError("it has nothing after a |", _SHAPE)
    return main, "".join(others), first_stage


def _split(text: str, sign: str) -> list[str]:
    """Split at each sign that is outside quotes and brackets."""
    pieces = [""]
    depth = 0
    for token in re.findall(r"""'[^']*'|"[^"]*"|.""", text, re.DOTALL):
        depth += (token in "([{") - (token in ")]}")
        if token == sign and depth == 0:
            pieces.append("")
        else:
            pieces[-1] += token
    return pieces


def _equation(text: str) -> tuple[list[Term], list[Term]]:
    """Return the terms on each side of one ``~``."""
    from formulaic.parser import DefaultFormulaParser

    sides = _split(text, "~")
    if len(sides) != 2 or not sides[0].strip():
        raise ParameterError("it needs one outcome, to the left of one ~", _SHAPE)
    _check_tokens(text)
    parser = DefaultFormulaParser()
    check_size(_most_terms(parser.get_ast(text)))
    parsed: Any = parser.get_terms(text)

    def factors_of(terms: Any) -> list[Term]:
        return [[str(factor.expr) for factor in term.factors] for term in terms]

    return factors_of(parsed.lhs), factors_of(parsed.rhs)


def _check_tokens(text: str) -> None:
    from formulaic.parser.algos import tokenize

    tokens = list(tokenize(text))
    if sum(token.token.count("~") for token in tokens if token.kind == token.Kind.OPERATOR) != 1:
        raise ParameterError("it needs one outcome, to the left of one ~", _SHAPE)
    for token in tokens:
        written = token.token
        is_known_operator = "**" not in written and set(written) <= _OPERATORS
        if token.kind == token.Kind.OPERATOR and not is_known_operator:
            remedy = "Join terms with + - * or :, and put arithmetic inside I(), as in I(mw ** 2)"
            raise ParameterError(f"the operator {written!r} is not allowed between terms", remedy)
        if token.kind == token.Kind.VALUE and written not in ("0", "1"):
            remedy = "Name each column, and put arithmetic inside I(), as in I(mw / 1000)"
            raise ParameterError(f"{written!r} is not allowed as a term", remedy)


def _most_terms(node: Any) -> int:
    """Return a bound on the terms that a tree expands to, so that a vast one is never expanded."""
    if not hasattr(node, "operator"):
        return 1
    sizes = [_most_terms(each) for each in node.args]
    if node.operator.symbol == "*":
        return math.prod(sizes) + sum(sizes)
    return math.prod(sizes) if node.operator.symbol == ":" else sum(sizes)


def _named_columns(
    factors: Iterable[ast.expr], effects: list[Term], event_study: EventStudy | None
) -> Iterator[tuple[str, bool]]:
    """Check each factor and effect, and yield its columns and whether they must hold numbers."""
    for tree in factors:
        category = category_of(tree)
        yield from [(category, False)] if category else check(tree)
    if event_study:
        yield from event_study.columns()
    for name in (name for term in effects for name in term):
        if not name.isidentifier():
            remedy = "After |, name columns or their interactions, such as bidder + bidder:day"
            raise ParameterError(f"{name!r} cannot be a fixed effect", remedy)
        yield name, False


def _merged(named: Iterable[tuple[str, bool]]) -> dict[str, bool]:
    """A column must hold numbers if any of its uses needs them."""
    columns: dict[str, bool] = {}
    for name, needs_numbers in named:
        columns[name] = needs_numbers or columns.get(name, False)
    return columns


def _check_roles(formula: Formula) -> None:
    """Refuse a formula that lacks an outcome, terms or instruments, or gives a term two roles."""
    outcome = formula.outcome
    if outcome == "1" or category_of(formula.factors[outcome]):
        raise ParameterError("it needs one outcome, which is a number, to the left of ~", _SHAPE)
    right = [*formula.terms, *formula.instrumented, *formula.instruments]
    if [outcome] in right:
        raise ParameterError(f"the outcome {outcome!r} is among the terms too", _SHAPE)
    if ONE in formula.instrumented or (formula.instruments and not formula.instrumented):
        raise ParameterError("it needs a term to instrument, to the left of the last ~", _SHAPE)
    if all(term == ONE for term in right) and not formula.event_study:
        raise ParameterError("it has no term to the right of ~", _SHAPE)
    products = [set(term) for term in right]
    for term in right:
        if products.count(set(term)) > 1:
            remedy = "Name it once: as a control, as an instrumented term or as an instrument"
            raise ParameterError(f"{':'.join(term)!r} has two roles", remedy)
    factors = [formula.factors[name] for term in formula.instruments for name in term]
    if not any(map(category_of, factors)):  # only the data say how many dummies there are
        check_instruments(len(formula.instrumented), len(formula.instruments))


@contextmanager
def _parsing(argument: str, text: object, remedy: str) -> Generator[None]:
    """Refuse what is not text or is too long, and word the parsers' own errors as ours."""
    from formulaic.errors import FormulaicError

    if not isinstance(text, str):
        raise ParameterError(f"the {argument} is of type {type(text).__name__}, not text", remedy)
    with _naming(argument, text):
        if len(text) > LONGEST_FORMULA:
            raise ParameterError(f"it has more than {LONGEST_FORMULA:,} characters", "Shorten it")
        try:
            yield
        except ParameterError:
            raise
        except (FormulaicError, SyntaxError, ValueError, RecursionError, MemoryError) as error:
            reason = str(getattr(error, "msg", error)).partition("\n")[0].rstrip(".")
            if re.search(r"[=<>]\s*\d{4}-\d", text):
                remedy = "Put a date in quotes, as in '2006-01'"
            raise ParameterError(f"it cannot be read ({reason})", remedy) from None


@contextmanager
def _naming(argument: str, text: str) -> Generator[None]:
    """Say which formula, subset or weights a refusal is about."""
    try:
        yield
    except ParameterError as error:
        quoted = text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "..."
        place = error.place or f"{argument} {quoted!r}"
        raise ParameterError(error.cause, error.remedy, place=place, code=error.code) from None
