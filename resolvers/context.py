"""What every resolver is handed: the database, the caller, and the installation's policy."""

from collections.abc import Awaitable, Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from db.database import Database
from db.viewer import ANONYMOUS, Viewer
from resolvers.batching import Batches
from resolvers.errors import Code, Refused
from resolvers.updates.catalog import Catalogs

T = TypeVar("T")


@dataclass(frozen=True)
class Policy:
    """The settings that resolvers need."""

    private: bool = False
    rate_limits: bool = True
    public_url: str = ""
    smtp_url: str | None = field(default=None, repr=False)
    mail_from: str = ""
    stackwalk_command: tuple[str, ...] = ()
    crash_retention_days: int | None = None
    webhook_url: str | None = field(default=None, repr=False)
    webhook_secret: str | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Context:
    database: Database
    viewer: Viewer = ANONYMOUS
    address: str = ""
    policy: Policy = Policy()
    catalogs: Catalogs = field(default_factory=Catalogs)
    _batches: Batches = field(default_factory=Batches, init=False)

    def of(self, viewer: Viewer, address: str) -> "Context":
        """The context of a caller."""
        return Context(self.database, viewer, address, self.policy, self.catalogs)

    def require_sign_in(self, to: str) -> None:
        if not self.viewer.is_signed_in:
            raise Refused.because(Code.UNAUTHENTICATED, f"Sign in to {to}.")

    def require_reader(self) -> None:
        if self.policy.private:
            self.require_sign_in("read: this installation is private")

    def load(
        self, fetch: Callable[..., Awaitable[Sequence[T]]], key: Hashable, *arguments: Hashable
    ) -> Awaitable[T]:
        """Read one key's value. `fetch(conn, viewer, keys, *arguments)` runs once for all siblings' keys."""
        return _only(self.load_all(fetch, [key], *arguments))

    def load_all(
        self, fetch: Callable[..., Awaitable[Sequence[T]]], keys: Sequence[Hashable], *arguments: Hashable
    ) -> Awaitable[list[T]]:
        """Like `load`, for several keys."""
        self.require_reader()
        return self._batches.load(
            (fetch, arguments), keys, lambda every: self.fetch(fetch, every, *arguments)
        )

    async def fetch(
        self, fetch: Callable[..., Awaitable[Sequence[T]]], keys: Sequence[Hashable], *arguments: Hashable
    ) -> Sequence[T]:
        """Like `load_all` without the wait for siblings, for a caller that has all their keys, each once."""
        self.require_reader()
        async with self.database.connection() as conn:
            return await fetch(conn, self.viewer, keys, *arguments)


async def _only(values: Awaitable[list[T]]) -> T:
    return (await values)[0]
