"""From a publisher to its original bytes, with a checksum manifest. The only network code."""

from .catalogue import list_datasets
from .download import fetch, fetch_study
from .outcome import Fetched

__all__ = ["Fetched", "fetch", "fetch_study", "list_datasets"]
