"""The examples in the manual and in GraphiQL's tabs, run on the demo."""

import json
import re

import pytest

from server.settings import Settings
from tests.importers.test_demo import demo_admin
from tests.support.process import ROOT
from web.pages import EXAMPLES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLE = re.compile(r"```graphql\n(.*?)```(?:\s*```json\n(.*?)```)?", re.DOTALL)
SCRIPTS = {page.name: found for page in PAGES if (found := EXAMPLE.findall(page.read_text()))}
SCRIPTS["GraphiQL"] = [(path.read_text(), "") for path in sorted(EXAMPLES.iterdir())]


@pytest.mark.parametrize("name", SCRIPTS)
def test_the_examples_run_in_order_and_give_the_answers_shown(site, name):
    admin = demo_admin(site)

    for query, answer in SCRIPTS[name]:
        reply = admin.reply(query)
        assert "errors" not in reply, query
        if answer:
            assert reply == json.loads(answer)
        else:
            assert '"errors": [{' not in json.dumps(reply), query


def test_every_setting_is_documented():
    text = (ROOT / "docs/settings.md").read_text()

    assert [name for name in Settings.model_fields if f"`SHIPGRAPH_{name.upper()}`" not in text] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())

    assert [target for target in targets if not (page.parent / target).exists()] == []
