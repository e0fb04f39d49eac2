"""Counting how often a report's sentence is printed where it is true, and where it is false."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from harness import Measurement


class Tally:
    """The trials of some verdicts."""

    def __init__(self) -> None:
        self._counts: dict[str, Counter[tuple[bool, bool]]] = defaultdict(Counter)

    def add(self, verdict: str, *, printed: object, true: object) -> None:
        """Count one market."""
        self._counts[verdict][bool(printed), bool(true)] += 1

    def claim(self, verdict: str, *, true: object) -> None:
        """Count one market in which the sentence was printed, with a number that may be wrong."""
        self.add(verdict, printed=True, true=true)

    def measurements(self) -> Iterator[Measurement]:
        """Yield, for each verdict, the share of its printings that were false."""
        for verdict, counts in self._counts.items():
            right = counts[True, True]
            wrong = counts[True, False]
            yield Measurement(
                f"Printed and false: {verdict}",
                100 * wrong / max(right + wrong, 1),
                "%",
                f"printed in {wrong} of {wrong + counts[False, False]} markets where false, and in "
                f"{right} of {right + counts[False, True]} where true",
                at_most=5,
            )
