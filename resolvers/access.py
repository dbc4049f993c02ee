"""Demanding the permissions that have no actions, only products."""

from resolvers.context import Context
from resolvers.errors import Code, Refused


def products_allowed(context: Context, permission: str, to: str) -> list[str] | None:
    """The products for which the caller holds a permission, or None for all. Refuses one who has none."""
    context.require_sign_in(to)
    allowed = context.viewer.products_for(permission)
    if allowed == []:
        raise Refused.because(Code.FORBIDDEN, f"You need the permission {permission} to {to}.")
    return allowed


def holds(context: Context, permission: str, product: str | None) -> bool:
    allowed = context.viewer.products_for(permission)
    return allowed is None or (product is not None and product.lower() in map(str.lower, allowed))


def require(context: Context, permission: str, product: str | None, to: str) -> None:
    context.require_sign_in(to)
    if not holds(context, permission, product):
        raise Refused.because(
            Code.FORBIDDEN, f"You need the permission {permission} for {product or 'all products'} to {to}."
        )
