"""Checks that are too slow for `make test`. `make checks` runs them."""

from tests.conftest import mirror
from tests.mail.desk import desk

__all__ = ["desk", "mirror"]
