"""Names for types of other domains. The graph is circular, so Strawberry looks them up late."""

from typing import TYPE_CHECKING, Annotated

import strawberry

__all__ = [
    "Bug", "BugFilter", "Component", "Crash", "CrashFilter", "Feedback", "FeedbackFilter", "Health",
    "Product", "Release", "ReleaseFilter", "Rule", "RuleFilter", "Signature", "User", "Version",
]  # fmt: skip

if TYPE_CHECKING:
    from schema.accounts import User
    from schema.bugs import Bug, BugFilter, Component
    from schema.crashes import Crash, CrashFilter, Signature
    from schema.feedback import Feedback, FeedbackFilter
    from schema.health import Health
    from schema.products import Product, Version
    from schema.releases import Release, ReleaseFilter
    from schema.rules import Rule, RuleFilter
else:
    User = Annotated["User", strawberry.lazy("schema.accounts")]
    Bug = Annotated["Bug", strawberry.lazy("schema.bugs")]
    BugFilter = Annotated["BugFilter", strawberry.lazy("schema.bugs")]
    Component = Annotated["Component", strawberry.lazy("schema.bugs")]
    Crash = Annotated["Crash", strawberry.lazy("schema.crashes")]
    CrashFilter = Annotated["CrashFilter", strawberry.lazy("schema.crashes")]
    Signature = Annotated["Signature", strawberry.lazy("schema.crashes")]
    Feedback = Annotated["Feedback", strawberry.lazy("schema.feedback")]
    FeedbackFilter = Annotated["FeedbackFilter", strawberry.lazy("schema.feedback")]
    Health = Annotated["Health", strawberry.lazy("schema.health")]
    Product = Annotated["Product", strawberry.lazy("schema.products")]
    Version = Annotated["Version", strawberry.lazy("schema.products")]
    Release = Annotated["Release", strawberry.lazy("schema.releases")]
    ReleaseFilter = Annotated["ReleaseFilter", strawberry.lazy("schema.releases")]
    Rule = Annotated["Rule", strawberry.lazy("schema.rules")]
    RuleFilter = Annotated["RuleFilter", strawberry.lazy("schema.rules")]
