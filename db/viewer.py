"""Who is asking. Every read takes a viewer, so that what is hidden never leaves the database."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from sqlalchemy import ColumnElement, case, null, select

from db.conditions import any_of_ignoring_case
from db.tables.products import products

Options = Mapping[str, Any]


@dataclass(frozen=True)
class Viewer:
    account_id: int | None = None
    login: str | None = None
    permissions: Mapping[str, Options | None] = field(default_factory=dict)
    gave_password: bool = False

    @cached_property
    def key(self) -> str:
        """Equal for viewers who see the same."""
        return repr(self)

    @property
    def is_signed_in(self) -> bool:
        return self.login is not None

    @property
    def is_admin(self) -> bool:
        """Whether the viewer is an admin of everything, and not just of some products."""
        return self.products_for("admin") is None

    def products_for(self, permission: str) -> list[str] | None:
        """The products for which the viewer holds a permission, itself or as an admin. None means all."""
        held = [self.permissions[name] or {} for name in ("admin", permission) if name in self.permissions]
        limits = [options.get("products") for options in held]
        return [product for limit in limits for product in limit or ()] if all(limits) else None


ANONYMOUS = Viewer()


def personal(
    viewer: Viewer, product_id: ColumnElement[Any], *columns: ColumnElement[Any]
) -> list[ColumnElement[Any]]:
    """These columns, null in each row whose personal data the viewer may not see."""
    allowed = viewer.products_for("personal_data")
    if allowed is None:
        return list(columns)
    if not allowed:
        return [null().label(column.name) for column in columns]
    own = select(products.c.id).where(any_of_ignoring_case(products.c.name)(allowed)).correlate(None)
    return [case((product_id.in_(own), column)).label(column.name) for column in columns]
