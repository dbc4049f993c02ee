"""Apollo's automatic persisted queries: a client that has sent a document once may send only its hash.

Each process remembers for itself. A client that meets one that does not know the hash sends the document again.
"""

import hashlib

from cachetools import LRUCache

MOST_CHARACTERS = 8 * 2**20  # of all the documents together
MOST_DOCUMENTS = 5000


def hash_of(query: str) -> str:
    return hashlib.sha256(query.encode(errors="replace")).hexdigest()


class PersistedQueries:
    """Forgets first what has gone unused for longest."""

    def __init__(self) -> None:
        least = MOST_CHARACTERS // MOST_DOCUMENTS
        self._queries: LRUCache[str, str] = LRUCache(MOST_CHARACTERS, lambda query: max(len(query), least))

    def find(self, digest: str) -> str | None:
        return self._queries.get(digest)

    def remember(self, digest: str, query: str) -> None:
        if len(query) <= MOST_CHARACTERS // 16:
            self._queries[digest] = query
