"""Each page's HTML, with the content security policy that fits it."""

import json
from collections.abc import Iterable
from functools import cache
from html import escape
from string import Template
from typing import NamedTuple

from web.vendor import ASSETS, CDN, HERE, Asset

STATIC = HERE / "static"
EXAMPLES = HERE / "examples"


class Page(NamedTuple):
    html: str
    policy: str


@cache
def graphiql() -> Page:
    examples = [path.read_text("utf-8") for path in sorted(EXAMPLES.glob("*.graphql"))]
    # GraphiQL positions its menus with inline styles.
    return _page("graphiql.html", ("graphiql",), "'unsafe-inline'", examples=escape(json.dumps(examples)))


@cache
def dashboard() -> Page:
    return _page("dashboard.html", ("htm", "chart.js"))


def _page(template: str, packages: tuple[str, ...], styles: str = "", **words: str) -> Page:
    assets = [asset for asset in ASSETS if asset.package in ("react", "react-dom", *packages)]
    html = Template((HERE / template).read_text("utf-8")).substitute(
        vendor="\n".join(map(_tag, assets)), **words
    )
    return Page(html, _policy(assets, styles))


def _tag(asset: Asset) -> str:
    checked = f'integrity="{asset.integrity}" crossorigin="anonymous"'
    if asset.path.endswith(".css"):
        return f'<link rel="stylesheet" href="{asset.url}" {checked}>'
    return f'<script defer src="{asset.url}" {checked}></script>'


def _policy(assets: Iterable[Asset], styles: str = "") -> str:
    sources = " ".join(["'self'", *(asset.url for asset in assets if asset.url.startswith(CDN))])
    return (
        f"default-src 'none'; script-src {sources}; style-src {sources} {styles}; connect-src 'self'; "
        "img-src 'self' data:; font-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    )
