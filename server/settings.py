"""The `SHIPGRAPH_*` variables."""

import ipaddress
import os
import re
import shlex
from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import platformdirs
from pydantic import BeforeValidator, Field, ValidationError, ValidationInfo, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from resolvers.context import Policy

PREFIX = "SHIPGRAPH_"


class BadSettings(Exception):
    """One line that names each variable at fault."""


def _split(value: Any) -> Any:
    return value.replace(",", " ").split() if isinstance(value, str) else value


def _split_command(value: Any) -> Any:
    return shlex.split(value) if isinstance(value, str) else value


def _default_data_dir() -> Path:
    # Under root, Postgres runs as another user, who cannot enter root's home.
    return Path("/var/lib/shipgraph") if os.geteuid() == 0 else platformdirs.user_data_path("shipgraph")


Words = Annotated[tuple[str, ...], NoDecode, BeforeValidator(_split)]


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix=PREFIX, env_ignore_empty=True, frozen=True)

    data_dir: Path = Field(default_factory=_default_data_dir)
    database_url: str | None = Field(default=None, repr=False)
    replica_url: str | None = Field(default=None, repr=False)
    pool_size: int = Field(default=10, ge=1, le=1000)
    private: bool = False
    rate_limits: bool = True
    cors_origins: Words = ()
    trusted_proxies: Words = ()
    public_url: Annotated[str, Field(pattern=r"^https?://[^\s/]+\S*$")] = "http://localhost:8000"
    smtp_url: Annotated[str, Field(pattern=r"^smtps?://([^\s/]+@)?[\w.\[\]:-]+/?$")] | None = Field(
        default=None, repr=False
    )
    mail_from: Annotated[str, Field(pattern=r"^[^\r\n]+@[^\r\n]+$")] = "shipgraph@localhost"
    stackwalk_command: Annotated[tuple[str, ...], NoDecode, BeforeValidator(_split_command)] = ()
    crash_retention_days: int | None = Field(default=None, ge=1, le=36_500)
    webhook_url: Annotated[str, Field(pattern=r"^https?://\S+$")] | None = Field(default=None, repr=False)
    webhook_secret: str | None = Field(default=None, repr=False)
    background_work: bool = True
    log_format: Literal["json", "text"] | None = None
    log_level: Annotated[Literal["debug", "info", "warning", "error"], BeforeValidator(str.lower)] = "info"

    @classmethod
    def from_environment(cls) -> Self:
        try:
            return cls()
        except ValidationError as error:
            faults = (
                f"{PREFIX}{str(fault['loc'][0]).upper()}: {fault['msg'].removeprefix('Value error, ')}."
                for fault in error.errors()
            )
            raise BadSettings(" ".join(faults)) from None

    @property
    def policy(self) -> Policy:
        chosen: dict[str, Any] = {each.name: getattr(self, each.name) for each in fields(Policy)}
        chosen["public_url"] = self.public_url.rstrip("/")
        return Policy(**chosen)

    @property
    def demo_data_dir(self) -> Path:
        """The demo keeps out of the usual folder, unless a folder was asked for."""
        if "data_dir" in self.model_fields_set:
            return self.data_dir
        return self.data_dir.with_name("shipgraph-demo")

    @field_validator("webhook_secret")
    @classmethod
    def _signs_the_webhook(cls, secret: str | None, info: ValidationInfo) -> str | None:
        if info.data.get("webhook_url") and not secret:
            raise ValueError("A webhook needs a secret to sign its calls with")
        return secret

    @field_validator("database_url", "replica_url")
    @classmethod
    def _is_postgres(cls, url: str | None) -> str | None:
        if url is None:
            return None
        if not (scheme := re.match(r"postgres(ql)?(\+\w+)?://", url)):
            raise ValueError("Write it like postgres://user:password@host:5432/name")
        return f"postgresql://{url[scheme.end() :]}"

    @field_validator("cors_origins")
    @classmethod
    def _are_origins(cls, origins: tuple[str, ...]) -> tuple[str, ...]:
        for origin in origins:
            if not re.fullmatch(r"\*|[a-z][a-z0-9+.-]*://[^/]+/?", origin):
                raise ValueError(f"{origin} is not an origin like https://app.example.org, nor *")
        return tuple(origin.rstrip("/") for origin in origins)

    @field_validator("trusted_proxies")
    @classmethod
    def _are_networks(cls, proxies: tuple[str, ...]) -> tuple[str, ...]:
        for proxy in proxies:
            ipaddress.ip_network(proxy)
        return proxies
