"""The objects that revisions and scheduled changes hold."""

from enum import Enum
from typing import Any

import strawberry

from resolvers.changes import history
from schema.accounts.types import PermissionValues
from schema.fields import plain
from schema.releases.types import ReleaseValues
from schema.rules.types import RuleValues, ShutoffValues


@strawberry.enum(
    description="A kind of object that has a history. The first five can have scheduled changes."
)
class ObjectKind(Enum):
    RULE = strawberry.enum_value("rule", description="Its key is its number.")
    RELEASE = strawberry.enum_value("release", description="Its key is its name.")
    PERMISSION = strawberry.enum_value("permission", description="Its key is `username/name`.")
    REQUIRED_SIGNOFF = strawberry.enum_value(
        "required_signoff", description="Its key is `product/channel/role`."
    )
    SHUTOFF = strawberry.enum_value("shutoff", description="Its key is `product/channel`.")
    ROLE = strawberry.enum_value("role", description="Its key is `username/role`.")
    SCHEDULED_CHANGE = strawberry.enum_value("scheduled_change", description="Its key is its number.")
    SIGNOFF = strawberry.enum_value("signoff", description="Its key is `change/dataVersion/username`.")


@strawberry.type(description="What a required signoff demands, or demanded, or is to demand.")
class RequiredSignoffValues:
    product_name: str = plain("The product.")
    channel: str | None = plain(
        "The channel whose rules and releases it guards; null if it guards permissions."
    )
    role: str = plain("Who must sign.")
    signoffs_required: int = plain("How many of them.")


def values_of(kind: str) -> Any:
    def resolve(root: Any) -> Any:
        return history.values_in(root, kind)

    return strawberry.field(
        resolver=resolve, description=f"The {kind.replace('_', ' ')}, if the object is one."
    )


@strawberry.type
class HoldsValues:
    kind: ObjectKind = plain("The kind of object.")
    rule: RuleValues | None = values_of("rule")
    release: ReleaseValues | None = values_of("release")
    permission: PermissionValues | None = values_of("permission")
    required_signoff: RequiredSignoffValues | None = values_of("required_signoff")
    shutoff: ShutoffValues | None = values_of("shutoff")
