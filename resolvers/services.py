"""What an installation has beyond its database."""

from dataclasses import dataclass

from resolvers.context import Context, Policy


@dataclass(frozen=True)
class Services(Policy):
    public_url: str = ""
    smtp_url: str | None = None
    mail_from: str = ""
    stackwalk_command: tuple[str, ...] = ()
    crash_retention_days: int | None = None
    webhook_url: str | None = None
    webhook_secret: str | None = None


def services(context: Context) -> Services:
    return context.policy if isinstance(context.policy, Services) else Services()
