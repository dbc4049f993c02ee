"""Names for types of other domains. The graph is circular, so Strawberry looks them up late."""

from typing import TYPE_CHECKING, Annotated

import strawberry

__all__ = [
    "Bug",
    "BugFilter",
    "Component",
    "Crash",
    "CrashFilter",
    "Feedback",
    "FeedbackFilter",
    "Group",
    "Health",
    "Milestone",
    "Product",
    "Release",
    "ReleaseFilter",
    "Revision",
    "RevisionFilter",
    "Rule",
    "RuleFilter",
    "ScheduledChange",
    "Signature",
    "User",
    "Version",
]  # fmt: skip

if TYPE_CHECKING:
    from schema.accounts.groups import Group
    from schema.accounts.types import User
    from schema.bugs.filters import BugFilter
    from schema.bugs.tracker import Component, Milestone
    from schema.bugs.types import Bug
    from schema.changes.history import Revision, RevisionFilter
    from schema.changes.scheduled import ScheduledChange
    from schema.crashes.types import Crash, CrashFilter, Signature
    from schema.feedback import Feedback, FeedbackFilter
    from schema.health import Health
    from schema.products.types import Product, Version
    from schema.releases.types import Release, ReleaseFilter
    from schema.rules.types import Rule, RuleFilter
else:
    User = Annotated["User", strawberry.lazy("schema.accounts.types")]
    Bug = Annotated["Bug", strawberry.lazy("schema.bugs.types")]
    BugFilter = Annotated["BugFilter", strawberry.lazy("schema.bugs.filters")]
    Component = Annotated["Component", strawberry.lazy("schema.bugs.tracker")]
    Milestone = Annotated["Milestone", strawberry.lazy("schema.bugs.tracker")]
    Group = Annotated["Group", strawberry.lazy("schema.accounts.groups")]
    Crash = Annotated["Crash", strawberry.lazy("schema.crashes.types")]
    CrashFilter = Annotated["CrashFilter", strawberry.lazy("schema.crashes.types")]
    Signature = Annotated["Signature", strawberry.lazy("schema.crashes.types")]
    Feedback = Annotated["Feedback", strawberry.lazy("schema.feedback")]
    FeedbackFilter = Annotated["FeedbackFilter", strawberry.lazy("schema.feedback")]
    Health = Annotated["Health", strawberry.lazy("schema.health")]
    Product = Annotated["Product", strawberry.lazy("schema.products.types")]
    Version = Annotated["Version", strawberry.lazy("schema.products.types")]
    Release = Annotated["Release", strawberry.lazy("schema.releases.types")]
    ReleaseFilter = Annotated["ReleaseFilter", strawberry.lazy("schema.releases.types")]
    Rule = Annotated["Rule", strawberry.lazy("schema.rules.types")]
    RuleFilter = Annotated["RuleFilter", strawberry.lazy("schema.rules.types")]
    Revision = Annotated["Revision", strawberry.lazy("schema.changes.history")]
    RevisionFilter = Annotated["RevisionFilter", strawberry.lazy("schema.changes.history")]
    ScheduledChange = Annotated["ScheduledChange", strawberry.lazy("schema.changes.scheduled")]
