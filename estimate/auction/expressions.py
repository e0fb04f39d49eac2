"""Arithmetic and conditions, such as ``log(price + 2)`` or ``mw > 10``, never run as code.

Python's parser turns the text into a tree. ``check`` refuses every part of it that is not in the
tables below, and ``evaluate`` walks it with those same tables. Nothing is compiled or imported.
"""

import ast
import operator
from collections.abc import Callable, Iterator
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from ...errors import ParameterError

FUNCTIONS: dict[str, Callable[[Any], Any]] = {
    "log": np.log,
    "exp": np.exp,
    "sqrt": np.sqrt,
    "abs": np.abs,
    "asinh": np.arcsinh,
    "I": np.positive,
}
_SIGNS = {ast.USub: np.negative, ast.UAdd: np.positive}
_ARITHMETIC = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
}
_COMPARISONS = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_CONNECTIVES = {
    ast.And: operator.and_,
    ast.BitAnd: operator.and_,
    ast.Or: operator.or_,
    ast.BitOr: operator.or_,
}
_REFUSED = {
    ast.Attribute: "the attribute",
    ast.Subscript: "the index",
    ast.Constant: "the value",
    ast.BinOp: "the operator in",
    ast.Compare: "the comparison",
}
_DEEPEST = 100
_ALLOWED = (
    f"Use columns, numbers, + - * / **, {', '.join(FUNCTIONS)} or C of one argument, and single "
    "comparisons joined by the words and, or and not"
)


def parse(text: str) -> ast.expr:
    """Return the tree of an expression, unless it is too deep to walk."""
    tree = ast.parse(text.strip(), mode="eval").body
    level: list[ast.AST] = [tree]
    for _ in range(_DEEPEST):
        level = [child for node in level for child in ast.iter_child_nodes(node)]
    if level:
        raise ParameterError(f"it nests more than {_DEEPEST} operations", "Simplify it")
    return tree


def category_of(node: ast.expr) -> str | None:
    """Return the column ``x`` if the expression is ``C(x)``."""
    match node:
        case ast.Call(func=ast.Name(id="C"), args=[ast.Name(id=name)], keywords=[]):
            return name
    return None


def check(node: ast.expr) -> Iterator[tuple[str, bool]]:
    """Refuse what is not allowed; yield each column named, and whether it must hold numbers."""
    match node:
        case ast.Name(id=name):
            yield name, True
        case ast.Constant(value=int() | float() as value) if abs(value) < 1e300:
            return
        case ast.UnaryOp(op=sign, operand=operand) if type(sign) in _SIGNS:
            yield from check(operand)
        case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _ARITHMETIC:
            yield from (*check(left), *check(right))
        case ast.Compare(left=left, ops=[sign], comparators=[right]) if type(sign) in _COMPARISONS:
            if isinstance(left, ast.Name) and _text(right) is not None:
                yield left.id, False
            else:
                yield from (*check(left), *check(right))
        case ast.Compare(ops=[ast.In() | ast.NotIn()]) if _members(node):
            for comparison in _members(node):
                yield from check(comparison)
        case ast.UnaryOp(op=ast.Not(), operand=operand):
            yield from check(operand)
        case ast.BoolOp(values=operands):
            for operand in operands:
                yield from check(operand)
        case ast.BinOp(op=ast.BitAnd() | ast.BitOr()) if _is_condition(node):
            yield from (*check(node.left), *check(node.right))
        case ast.Call(func=ast.Name(id=name), args=[argument], keywords=[]) if name in FUNCTIONS:
            yield from check(argument)
        case _:
            raise _refusal(node)


def evaluate(node: ast.expr, table: pd.DataFrame) -> pd.Series:
    """Return the values of a checked expression, NaN where it has none."""
    with np.errstate(all="ignore"):
        values = pd.Series(_value(node, table), index=table.index, dtype="float64")
    return values.where(np.isfinite(values))


def _value(node: Any, table: pd.DataFrame) -> Any:
    match node:
        case ast.Name(id=name):
            return table[name].astype("float64")
        case ast.Constant():
            return float(ast.literal_eval(node))
        case ast.Call(func=ast.Name(id=name), args=[argument]):
            return FUNCTIONS[name](evaluate(argument, table))
        case ast.UnaryOp(op=ast.Not(), operand=operand):
            return ~_truth(operand, table)
        case ast.UnaryOp(op=sign, operand=operand):
            return _SIGNS[type(sign)](evaluate(operand, table))
        case ast.BoolOp(op=word, values=operands):
            return reduce(_CONNECTIVES[type(word)], (_truth(each, table) for each in operands))
        case ast.BinOp(op=ast.BitAnd() | ast.BitOr() as sign):
            return _CONNECTIVES[type(sign)](_truth(node.left, table), _truth(node.right, table))
        case ast.BinOp(op=sign):
            return _of_numbers(_ARITHMETIC[type(sign)], node.left, node.right, table)
        case ast.Compare(ops=[ast.In() | ast.NotIn() as sign]):
            is_member = reduce(operator.or_, (_truth(each, table) for each in _members(node)))
            return is_member if isinstance(sign, ast.In) else ~is_member
    compare = _COMPARISONS[type(node.ops[0])]
    text = _text(node.comparators[0])
    if text is None:
        return _of_numbers(compare, node.left, node.comparators[0], table)
    return _compared_with_text(compare, table[node.left.id], text)


def _truth(node: ast.expr, table: pd.DataFrame) -> pd.Series:
    """Return where an expression is not zero: true, false or unknown."""
    values = evaluate(node, table)
    return (values != 0).astype("boolean").mask(values.isna())


def _of_numbers(
    function: Callable[[Any, Any], Any], left: ast.expr, right: ast.expr, table: pd.DataFrame
) -> pd.Series:
    first = evaluate(left, table)
    second = evaluate(right, table)
    return function(first, second).astype("float64").where(first.notna() & second.notna())


def _compared_with_text(
    compare: Callable[[Any, Any], Any], column: pd.Series, text: str
) -> pd.Series:
    """Compare as text, or in order of time where the text is one of the auctions' labels."""
    kind = column.dtype
    in_order = isinstance(kind, pd.CategoricalDtype) and kind.ordered and text in kind.categories
    holds = compare(column if in_order else column.astype("str"), text)
    return holds.astype("float64").where(column.notna())


def _members(node: ast.Compare) -> list[ast.Compare]:
    """Return ``x in [a, b]`` as the comparisons ``x == a`` and ``x == b``."""
    choices = node.comparators[0]
    if not isinstance(node.left, ast.Name) or not isinstance(choices, ast.List | ast.Tuple):
        return []
    return [ast.Compare(node.left, [ast.Eq()], [choice]) for choice in choices.elts]


def _is_condition(node: ast.expr) -> bool:
    """Say whether an expression is made of comparisons, as each side of & and | must be."""
    if isinstance(node, ast.BinOp) and type(node.op) in _CONNECTIVES:
        return _is_condition(node.left) and _is_condition(node.right)
    return isinstance(node, ast.Compare | ast.BoolOp)


def _text(node: ast.expr) -> str | None:
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def _refusal(node: ast.expr) -> ParameterError:
    written = ast.unparse(node)
    if not isinstance(node, ast.Call):
        what = _REFUSED.get(type(node), "the expression")
        return ParameterError(f"{what} {written!r} is not allowed", _ALLOWED)
    name = ast.unparse(node.func)
    if name == "C":
        remedy = "Give C one column, and use it in no other function: C(bidder)"
        return ParameterError(f"{written!r} is not allowed", remedy)
    if name == "i":
        remedy = "Write an event study as a term of its own, right of the first ~"
        return ParameterError(f"{written!r} is not allowed here", remedy)
    if name in FUNCTIONS:
        return ParameterError(f"{written!r} is not allowed", f"Give {name} exactly one argument")
    meant = {"ln": "log"}.get(name, name.rpartition(".")[2])
    remedy = f"Write {meant}" if meant in FUNCTIONS else _ALLOWED
    return ParameterError(f"the function {name!r} is not allowed", remedy)
