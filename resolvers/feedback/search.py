"""The search box's language. Any text is a valid search."""

import re

from db.feedback.search import Search, Term
from resolvers.errors import invalid

MOST_TERMS = 100
# Marks (Devanagari's vowels, say) are no letters to Python, so a word is whatever does not part words.
_PIECE = r"[^\s\x00-/:-@\[-`{-\xbf\u2000-\u206f\u3000-\u3002]+"
_TOKEN = re.compile(
    rf"""
    (?P<both>\+)
    | (?P<excluded>(?<![^\s+(|])-)?
      (?: "(?P<phrase>[^"]*)" | (?P<word>{_PIECE}(?:[-.'\u2019_]{_PIECE})*)(?P<prefix>\*)? )
    """,
    re.VERBOSE,
)


def parse(text: str) -> Search:
    """Words are alternatives; `a + b` needs both; `"a b"` is a phrase; `a*` a prefix; `-a` excludes."""
    alternatives: list[tuple[Term, ...]] = []
    excluded: list[Term] = []
    joins_the_last = False
    for token in _TOKEN.finditer(text):
        if token["both"]:
            joins_the_last = bool(alternatives)
            continue
        if token["excluded"]:
            excluded.append(_term(token))
        elif joins_the_last:
            alternatives[-1] += (_term(token),)
        else:
            alternatives.append((_term(token),))
        joins_the_last = False
    if (terms := sum(map(len, alternatives)) + len(excluded)) > MOST_TERMS:
        raise invalid("search", f"The search has {terms} terms; at most {MOST_TERMS} are allowed.")
    return Search(tuple(alternatives), tuple(excluded))


def _term(token: re.Match[str]) -> Term:
    if token["word"] is None:
        return Term(token["phrase"])
    return Term(token["word"], is_prefix=bool(token["prefix"]))
