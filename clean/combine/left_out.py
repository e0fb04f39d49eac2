"""The nodes that are no part of a market's series, and what the account says of them."""

import re
from collections.abc import Collection, Iterator

from ..._core.messages import Message
from ..._core.words import first_few
from .nodes import Nodes
from .subtotals import Sum, is_named_a_total

OUTSIDE_NEW_YORK = frozenset({"h q", "npx", "o h", "pjm"})
"""The nodes at which NYISO prices its trade with its neighbours."""

_WHOLE = r"(grand|system|market|national|overall|grid|net)"
_GRAND_TOTAL = re.compile(
    rf"({_WHOLE} )?(totals?|totale|totaal|sum|summe|gesamt)( ({_WHOLE}|load|demand|mw|all))*"
    r"|(total |sum )?(of )?all( (zones|regions|areas|nodes))?|overall"
)


def named_grand_totals(nodes: Nodes) -> set[str]:
    """Return the nodes, in lower case, whose names say that they are the whole market."""
    keys = (name.casefold() for name in nodes.seen)
    return {key for key in keys if _GRAND_TOTAL.fullmatch(" ".join(re.findall(r"[^\W_]+", key)))}


def external_nodes(nodes: Nodes, *, is_nyiso: bool) -> frozenset[str]:
    """Return NYISO's external nodes, if the prices are NYISO's and have any others."""
    seen = {name.casefold() for name in nodes.seen}
    applies = (is_nyiso or seen > OUTSIDE_NEW_YORK) and seen - OUTSIDE_NEW_YORK
    return OUTSIDE_NEW_YORK if applies else frozenset()


def external_warnings(nodes: Nodes, left_out: Collection[str]) -> Iterator[Message]:
    """Say which of NYISO's nodes the mean leaves out."""
    names = [name for name in nodes.seen if name.casefold() in left_out]
    if names:
        yield Message(
            "external-nodes-left-out",
            f"The mean price leaves out {', '.join(names)}, outside New York. `nodes=` chooses "
            "the nodes",
        )


def total_warnings(
    nodes: Nodes, sums: Collection[Sum], summed: Collection[str]
) -> Iterator[Message]:
    """Say which loads were taken as totals, and which may be.

    Args:
        nodes: The nodes of the read.
        sums: The nodes that are the sums of others.
        summed: The nodes, in lower case, that were added up.
    """
    has_named = any(is_named_a_total(each.node) for each in sums)
    for each in sorted(sums, key=lambda each: each.node):
        if has_named and not each.is_sure:
            continue  # a file that names some of its subtotals would name this one
        name = nodes.spelling(each.node)
        parts = first_few([nodes.spelling(part) for part in each.parts])
        if not each.is_sure:
            yield Message(
                "may-be-subtotal",
                f"The load of {name} matches the sum of {parts}, perhaps by chance, and was added "
                "to it. If it is their total, choose the nodes with `nodes=`",
            )
        else:
            outcome = "is taken as their total" if each.is_of_all else "was left out"
            yield Message(
                "total-with-losses" if each.is_of_all else "subtotal-left-out",
                f"The load of {name} seems to include that of {parts}, so it {outcome}. If it is a "
                "node like them, name all the nodes with `nodes=`",
            )
    named = [nodes.spelling(node) for node in summed if is_named_a_total(node)]
    if 0 < len(named) < len(summed):
        yield Message(
            "named-total-added",
            f"The load of {first_few(named)} is not the sum of any other nodes', and was added to "
            "theirs. If it includes them, choose the nodes with `nodes=`",
        )
