"""Pairs of neighbouring words. They are stored, because working them out takes longer than reading a row."""

from itertools import pairwise

_SEPARATORS = bytes.maketrans(b'.,/\\?;:"*&^%$#@!', b" " * 16)
_COMMON = """
    about after again all also am an and any are as at be because been before being both but by can could
    did do does doing don't each for from had has have having he her here hers him his how i'm if in into is
    it it's its just me more most my no nor not of off on once only or other our ours out over own same she
    should so some such than that the their theirs them then there these they this those through to too
    under until up us very was we were what when where which while who whom why will with would you your
    yours
"""
_STOP_WORDS = frozenset(_COMMON.split())


def bigrams(text: str, locale: str) -> list[str]:
    if not locale.startswith("en"):
        return []
    # As bytes, because that is several times faster than a regular expression.
    spaced = text.lower().encode().translate(_SEPARATORS).decode()
    words = [word for word in spaced.split() if word not in _STOP_WORDS and len(word) > 1]
    return list(dict.fromkeys([f"{a} {b}" if a < b else f"{b} {a}" for a, b in pairwise(words)]))
