"""Apollo's automatic persisted queries: a client that has sent a document once may send only its hash.

Each process remembers for itself. A client that meets one that does not know the hash sends the document again.
"""

import hashlib
from collections import OrderedDict

MOST_CHARACTERS = 8 * 2**20  # of all the documents together
MOST_DOCUMENTS = 5000


def hash_of(query: str) -> str:
    return hashlib.sha256(query.encode(errors="replace")).hexdigest()


class PersistedQueries:
    """Forgets first what has gone unused for longest."""

    def __init__(self) -> None:
        self._queries: OrderedDict[str, str] = OrderedDict()
        self._characters = 0

    def find(self, digest: str) -> str | None:
        if digest in self._queries:
            self._queries.move_to_end(digest)
        return self._queries.get(digest)

    def remember(self, digest: str, query: str) -> None:
        if digest in self._queries or len(query) > MOST_CHARACTERS // 16:
            return
        self._queries[digest] = query
        self._characters += len(query)
        while self._characters > MOST_CHARACTERS or len(self._queries) > MOST_DOCUMENTS:
            self._characters -= len(self._queries.popitem(last=False)[1])
