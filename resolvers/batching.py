"""Gathering the keys that sibling resolvers ask for, so that one statement answers them all."""

import asyncio
from collections.abc import Awaitable, Callable, Hashable, Sequence
from typing import Any

Fetch = Callable[[list[Any]], Awaitable[Sequence[Any]]]

# Siblings do not all arrive in one turn of the event loop: graphql-core takes fewer turns over a
# list of one than over a longer list. A DataLoader would split the batch there.
_QUIET_TURNS = 6


class Batches:
    """Remembers nothing once a batch is answered, so a read after a write is never stale."""

    def __init__(self) -> None:
        self._open: dict[Hashable, list[tuple[Sequence[Hashable], asyncio.Future[list[Any]]]]] = {}
        self._tasks: set[asyncio.Task[None]] = set()

    def load(self, batch: Hashable, keys: Sequence[Hashable], fetch: Fetch) -> asyncio.Future[list[Any]]:
        """Join the open batch of that name. `fetch` gives a value for each key, in order."""
        loop = asyncio.get_running_loop()
        if batch not in self._open:
            self._open[batch] = []
            task = loop.create_task(self._answer(batch, fetch))
            self._tasks.add(task)
            task.add_done_callback(self._tasks.discard)
        answer = loop.create_future()
        self._open[batch].append((keys, answer))
        return answer

    async def _answer(self, batch: Hashable, fetch: Fetch) -> None:
        waiting, quiet = self._open[batch], 0
        while quiet < _QUIET_TURNS:
            before = len(waiting)
            await asyncio.sleep(0)
            quiet = quiet + 1 if len(waiting) == before else 0
        del self._open[batch]

        try:
            keys = list(dict.fromkeys(key for asked, _ in waiting for key in asked))
            values = dict(zip(keys, await fetch(keys), strict=True))
        except Exception as error:
            for _, answer in waiting:
                if not answer.cancelled():
                    answer.set_exception(error)
        else:
            for asked, answer in waiting:
                if not answer.cancelled():
                    answer.set_result([values[key] for key in asked])
