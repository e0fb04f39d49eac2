"""The errors that peakload raises. Each says what is wrong and what to do about it."""

__all__ = [
    "FetchError",
    "InputError",
    "OutputError",
    "ParameterError",
    "PeakloadError",
    "SolverError",
]


class PeakloadError(Exception):
    """Base of every error that peakload raises on purpose.

    Attributes:
        cause: What is wrong.
        remedy: What the user can do about it.
        file: The file or address concerned, if any.
        place: Where in it, such as ``line 12, column 'mw'``.
        code: The kind of fault, for programs, which should not rely on the wording. It is
            ``input``, ``parameter``, ``solver``, ``fetch`` or ``output``, or something narrower.
    """

    code = "error"

    def __init__(
        self,
        cause: str,
        remedy: str = "",
        *,
        file: object = None,
        place: str | None = None,
        code: str | None = None,
    ) -> None:
        super().__init__(cause, remedy)
        self.code = code or self.code
        self.cause = cause
        self.remedy = remedy
        self.file = None if file is None else str(file)
        self.place = place

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.file, self.place) if part)
        sentences = (part.rstrip(".") + "." for part in (self.cause, self.remedy) if part)
        return (f"{where}: " if where else "") + " ".join(sentences)


class InputError(PeakloadError, ValueError):
    """A file or table cannot be used as it is."""

    code = "input"


class ParameterError(PeakloadError, ValueError):
    """An argument is outside the range that the model allows."""

    code = "parameter"


class SolverError(PeakloadError):
    """The model has no equilibrium, or the solver could not meet its tolerance."""

    code = "solver"


class FetchError(PeakloadError):
    """A publisher did not deliver what was asked for."""

    code = "fetch"


class OutputError(PeakloadError):
    """Results could not be written."""

    code = "output"
