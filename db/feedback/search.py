"""Full-text search, as a Postgres `tsquery`."""

from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple

from sqlalchemy import ColumnElement, and_, false, func, literal_column
from sqlalchemy.dialects.postgresql import TSQUERY

from db.conditions import Expression
from db.tables.feedback import PUNCTUATION, feedback


class Term(NamedTuple):
    text: str  # a word, or the words of a phrase
    is_prefix: bool = False


class Search(NamedTuple):
    alternatives: tuple[tuple[Term, ...], ...]  # a row needs every term of one of these
    excluded: tuple[Term, ...]


def matches(search: Search) -> ColumnElement[bool]:
    # Postgres drops a term that is all stop words, and matches nothing if no term is left.
    parts = (
        [_joined("||", (_joined("&&", map(_query, terms)) for terms in search.alternatives))]
        if search.alternatives
        else []
    )
    parts += [func.tsquery_not(_query(term), type_=TSQUERY) for term in search.excluded]
    if not parts:
        return false()
    found = feedback.c.search.bool_op("@@")(_joined("&&", parts))
    # Wanted words that all prove to be stop words must not leave "everything but the excluded".
    return and_(found, func.numnode(parts[0]) > 0) if search.alternatives and search.excluded else found


def _query(term: Term) -> Expression:
    words = func.regexp_replace(term.text, PUNCTUATION, " ", "g")
    if term.is_prefix:
        # With the punctuation went all of to_tsquery's own syntax. Unstemmed words have no positions.
        all_words = func.replace(func.concat(words, ":*"), " ", "&")
        return func.to_tsquery(literal_column("'simple'"), all_words)
    return func.phraseto_tsquery(literal_column("'english'"), words)


def _joined(operator: str, queries: Iterable[Expression]) -> Expression:
    return reduce(lambda left, right: left.op(operator, return_type=TSQUERY)(right).self_group(), queries)
