"""Crashes: finding, counting, receiving and processing them."""

from resolvers.crashes.reading import signatures_of_bug

__all__ = ["signatures_of_bug"]
