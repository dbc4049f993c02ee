"""The whole schema and every URL, as each kind of caller, on an open and on a private installation."""

import base64
import json
import re

import pytest
from graphql import get_named_type, is_leaf_type, is_required_argument

from rest_compat import bugzilla, socorro
from server.executor import GRAPH
from tests.support import rollout, world
from tests.support.postgres import run_sql

ANYONE, READER, ACCOUNT, ADMIN, PASSWORD = "anyone", "reader", "account", "admin", "whoever sends a password"
DAY = f'"{rollout.day()}"'
AUDIENCE = (
    f'audience: {{product: "Lantern", versions: ["2.0"], signature: "Boom", since: {DAY}, until: {DAY}}}'
)
TARGET = 'target: {name: "Lantern-3.0", product: "Lantern", dataVersion: 2}'
RELEASE = 'name: "Lantern-3.0", dataVersion: 2'
BUG = 'product: "Lantern", component: "General"'
BLOB = '{name: "New", schema_version: 6, hashFunction: "x"}'
# Who may run each mutation, and arguments with which it gets as far as asking. Here ADMIN stands for any permission.
MUTATIONS = {
    "feedbackSubmit": (ANYONE, 'input: {product: "Lantern", happy: true, description: "Hi"}'),
    "crashSubmit": (ANYONE, 'input: {product: "Lantern", version: "2.0"}'),
    "emailSubscriptionSet": (ANYONE, 'token: "x", isSubscribed: false'),
    "loginTokenRevoke": (ANYONE, 'token: "x"'),
    "crashHurry": (READER, 'uuid: "x"'),
    "loginTokenCreate": (PASSWORD, ""),
    "bugCreate": (ACCOUNT, f'input: {{{BUG}, version: "2.0", summary: "S"}}'),
    "bugCreateFromSignature": (ACCOUNT, f'input: {{{BUG}, signature: "Boom"}}'),
    "bugUpdate": (ACCOUNT, "ids: [1], input: {}"),
    "bugCommentCreate": (ACCOUNT, 'bug: 1, input: {text: "Hi"}'),
    "bugCommentTag": (ACCOUNT, 'id: 1, tags: {add: ["spam"]}'),
    "bugAttachmentCreate": (
        ACCOUNT,
        'bugs: [1], input: {data: "SGk=", fileName: "a", summary: "a", contentType: "text/plain"}',
    ),
    "bugAttachmentUpdate": (ACCOUNT, "ids: [1], input: {}"),
    "groupCreate": (ADMIN, 'input: {name: "new", description: "d"}'),
    "groupUpdate": (ADMIN, 'names: ["security"], input: {}'),
    "userCreate": (ADMIN, 'input: {login: "new@example.org"}'),
    "userUpdate": (ADMIN, 'logins: ["admin"], input: {}'),
    "trackerProductCreate": (ADMIN, 'input: {name: "New", description: "d", version: "1"}'),
    "trackerProductUpdate": (ADMIN, 'names: ["Lantern"], input: {}'),
    "componentCreate": (
        ADMIN,
        'input: {product: "Lantern", name: "New", description: "d", defaultAssignee: "admin"}',
    ),
    "emailCampaignCreate": (ADMIN, f'{AUDIENCE}, subject: "s", body: "b"'),
    **dict.fromkeys(("emailCampaignSend", "emailCampaignStop"), (ADMIN, "id: 1")),
    "crashPrioritize": (ADMIN, 'uuid: "x"'),
    "emailErase": (ADMIN, 'email: "nobody@example.org"'),
    "versionSet": (ADMIN, 'input: {product: "Lantern", name: "9.0"}'),
    "buildCreate": (
        ADMIN,
        'input: {product: "Lantern", version: "9.0", platform: "p", buildId: "20240101", buildType: RELEASE}',
    ),
    "featuredVersionsSet": (ADMIN, 'lists: [{product: "Lantern", versions: []}]'),
    "activeUsersSet": (ADMIN, 'counts: [{product: "Lantern", version: "9.0", day: "2024-01-01", users: 1}]'),
    **dict.fromkeys(("rolloutGuardCreate", "rolloutHalt"), (ADMIN, "ruleId: 1")),
    "rolloutGuardCancel": (ADMIN, "id: 2"),
    "requiredSignoffCreate": (ADMIN, 'input: {product: "Lantern", role: "qa", signoffsRequired: 1}'),
    "scheduledChangeCreate": (
        ADMIN,
        "type: DELETE, input: {asSoonAsSigned: true, baseDataVersion: 1, rule: {id: 2}}",
    ),
    "scheduledChangeUpdate": (ADMIN, 'id: 1, dataVersion: 1, changes: {rule: {product: "Other"}}'),
    "scheduledChangeRevert": (ADMIN, "id: 1, revisionId: @scheduled_change/1@"),
    "scheduledChangeDelete": (ADMIN, "id: 1, dataVersion: 1"),
    **dict.fromkeys(("scheduledChangeRelease", "scheduledChangeEnact"), (ADMIN, "id: 1")),
    "signoffCreate": (ADMIN, 'changeId: 1, role: "qa"'),
    "signoffDelete": (ADMIN, 'changeId: 1, username: "admin"'),
    "permissionCreate": (ADMIN, 'input: {username: "limited", name: "rule", limits: {products: ["Other"]}}'),
    "permissionUpdate": (ADMIN, 'input: {username: "limited", name: "admin", limits: null}, dataVersion: 1'),
    "permissionDelete": (ADMIN, 'username: "bot", name: "rule", dataVersion: 1'),
    **dict.fromkeys(("roleGrant", "roleRevoke"), (ADMIN, 'username: "bot", role: "qa"')),
    "releaseCreate": (ADMIN, f'input: {{name: "New", product: "Lantern", blob: {BLOB}}}'),
    "releaseUpdate": (ADMIN, f'{RELEASE}, changes: {{product: "Other"}}'),
    "releaseKeysSet": (ADMIN, f"{TARGET}, data: {{}}"),
    "releaseBuildSet": (ADMIN, f'{TARGET}, platform: "p", locale: "l", data: {{}}'),
    "releaseReadOnlySet": (ADMIN, f"{RELEASE}, readOnly: true"),
    "releaseDelete": (ADMIN, RELEASE),
    "releaseRevert": (ADMIN, 'name: "Lantern-3.0", revisionId: @release/Lantern-3.0@'),
    "ruleCreate": (ADMIN, "input: {priority: 1, backgroundRate: 1}"),
    "ruleUpdate": (ADMIN, 'id: 2, dataVersion: 1, changes: {product: "Other"}'),
    "ruleDelete": (ADMIN, "id: 2, dataVersion: 1"),
    "ruleRevert": (ADMIN, "id: 2, revisionId: @rule/2@"),
    "shutoffCreate": (ADMIN, 'input: {product: "Lantern", channel: "release"}'),
    "shutoffDelete": (ADMIN, 'product: "Lantern", channel: "old", dataVersion: 1'),
}
# The types that hold what people sent us. Each of their fields is named here as public, or else must be personal.
PUBLIC_FIELDS = {
    "Crash": """id uuid dateProcessed clientCrashDate signature productName versionName releaseChannel buildId osName
        osFamily osVersion cpuName cpuInfo reason address uptime installAge lastCrash processType isHang hangId
        pluginName pluginFilename pluginVersion flashVersion addonsChecked stack appNotes processorNotes
        topmostFilenames duplicateOf productGuid processingStarted processingCompleted hasComments""",
    "Feedback": """id created happy description productName versionName platform locale category userAgent source
        campaign urlDomain hasEmail bigrams""",
}
ARGUMENTS = {
    "id": "2", "ids": "[1, 2]", "bugIds": "[1, 2]", "name": '"Lantern"', "login": '"admin"', "logins": '["admin"]',
    "text": '"Boom"', "texts": '["Boom"]', "uuid": '"UUID"', "token": '"x"', "product": '"Lantern"',
    "version": '"2.0"', "since": f'"{rollout.day(1)}"', "until": f'"{rollout.day()}"', "groupBy": "[DAY]",
    "by": "[URL]", "field": "EMAIL", "interval": "DAY", "audience": AUDIENCE.partition(": ")[2],
    "client": '{product: "Lantern", version: "1.0", buildId: "1", buildTarget: "linux", locale: "de", channel: "beta"}',
}  # fmt: skip
# The only reads that a private installation leaves open.
OPEN_ROOTS = {"viewer", "viewerIsAdmin", "updateCheck", "emailIsSubscribed"}
OPEN_URLS = re.compile(
    r"/(update|static|__|graphql|$)|/bpapi/emailcampaigns/subscription|/rest(\.cgi)?/(version|time|extensions|parameters|logout|valid_login)"
)


@pytest.fixture(scope="module")
def callers(shared_site):
    admin, shared_site.uuid = world.populate(shared_site)
    return {
        "anonymous": shared_site.anonymous,
        "plain": shared_site.user("plain"),
        "limited": shared_site.user("limited", "admin --product Other"),
        "admin": admin,
    }


@pytest.fixture(params=[False, True], ids=["open", "private"])
def is_private(request, shared_site, callers, caplog):
    shared_site.restart(private=request.param, log_level="debug")
    yield request.param
    assert "canary" not in "".join(record.getMessage() for record in caplog.get_records("call"))


def canaries(text):
    decoded = "".join(
        base64.b64decode(word).decode("latin-1")
        for word in re.findall(r"\bY2FuYXJ5(?:[\w+/]{4}|[\w+/=]{4})+", text)
    )
    return {
        canary for canary in (world.PERSONAL, world.RESTRICTED, world.SIGNED_IN) if canary in text + decoded
    }


def allowed_canaries(name):
    return {"anonymous": set(), "admin": {world.PERSONAL, world.RESTRICTED, world.SIGNED_IN}}.get(
        name, {world.SIGNED_IN}
    )


def test_every_mutation_has_a_stated_rule():
    assert set(MUTATIONS) == set(GRAPH.mutation_type.fields)


def test_every_field_that_is_not_stated_to_be_public_is_null_to_strangers(callers):
    for name, root in (("Crash", "crashes"), ("Feedback", "feedback")):
        leaves = {
            field
            for field, each in GRAPH.type_map[name].fields.items()
            if is_leaf_type(get_named_type(each.type))
        }
        query = f"{{ {root} {{ nodes {{ {' '.join(leaves - set(PUBLIC_FIELDS[name].split()))} }} }} }}"

        assert {json.dumps(value) for value in callers["limited"].column(query)} == {"null"}
        assert all(
            world.PERSONAL in json.dumps(value)
            for value in callers["admin"].query(query)["nodes"][-1].values()
        )


def selections(kind, depth):
    """Every field that needs no argument, one path at a time, so that a refused field hides no other."""
    fields = {n: f for n, f in kind.fields.items() if not any(map(is_required_argument, f.args.values()))}
    yield " ".join(
        [
            "__typename",
            *(n for n, f in fields.items() if is_leaf_type(get_named_type(f.type))),
        ]
    )
    for name, field in fields.items():
        below = get_named_type(field.type)
        if not is_leaf_type(below) and name not in ("edges", "pageInfo") and (name == "nodes" or depth):
            yield from (f"{name} {{ {inner} }}" for inner in selections(below, depth - (name != "nodes")))


def queries(uuid):
    for name, field in GRAPH.query_type.fields.items():
        given = ", ".join(
            f"{each}: {ARGUMENTS[each]}"
            for each, argument in field.args.items()
            if is_required_argument(argument)
        )
        root, kind = f"{name}({given.replace('UUID', uuid)})" if given else name, get_named_type(field.type)
        for inner in [None] if is_leaf_type(kind) else selections(kind, 1):
            yield name, f"{{ {root} {{ {inner} }} }}" if inner else f"{{ {root} }}"


def test_no_query_shows_a_canary_to_the_wrong_caller(shared_site, callers, is_private):
    for name, caller in callers.items():
        replies = [(root, caller.reply(query)) for root, query in queries(shared_site.uuid)]

        assert canaries(json.dumps(replies)) == allowed_canaries(name), name
        assert [
            reply
            for _, reply in replies
            if re.search("INTERNAL|BAD_REQUEST", json.dumps(reply.get("errors")))
        ] == []
        if is_private and name == "anonymous":
            assert {root for root, reply in replies if "errors" not in reply} <= OPEN_ROOTS


def urls(site):
    day = rollout.day()
    common = (
        f"signature/Boom/sig/Boom/product/Lantern/p/Lantern/products/Lantern/version/2.0/v/2.0/versions/Lantern:2.0/uuid/{site.uuid}"
        f"/date/{day}/start/{day}/end/{day}/start_date/{day}/end_date/2999-01-01/duration/48/listsize/5/page/1/rt/crash"
    )
    for service in socorro.SERVICES:
        yield f"/bpapi/{re.sub(':[a-z_]+', '1', service)}/{common}"
    own = [route.path for route in site.client.app.routes if hasattr(route, "methods")]
    rest = [
        path for path in own if not path.startswith(("/api/", "/bpapi", "/rest"))
    ]  # Balrog's are there twice
    for template in [*rest, "/api/v1/feedback/", *(f"/rest/{url}" for url in bugzilla.URLS)]:
        for value in ("1", "2"):
            words = {
                "name": "Lantern-3.0",
                "username": "bot",
                "permission": "rule",
                "role": "qa",
                "column": "comment",
            }
            path = re.sub(r"\{(\w+)[:\w]*\}", lambda found, v=value, w=words: w.get(found[1], v), template)
            yield f"{path}?ids=1&ids=2&product=Lantern&data_version=1&include_fields=_all"


def stored(site):
    tables = run_sql(
        site.url,
        "SELECT tablename FROM pg_tables WHERE schemaname = 'public' AND tablename NOT IN ('throttles', "
        "'login_tokens')",
    )
    digests = (f"SELECT '{t}', md5(string_agg(t::text, '' ORDER BY t::text)) FROM {t} t" for (t,) in tables)
    return dict(run_sql(site.url, " UNION ALL ".join(digests)))


def test_no_url_shows_a_canary_to_the_wrong_caller_or_lets_strangers_write(shared_site, callers, is_private):
    paths, before = list(dict.fromkeys(urls(shared_site))), stored(shared_site)
    for name, caller in callers.items():
        methods = ["GET"] if name == "admin" else ["GET", "POST", "PUT", "DELETE"]
        replies = [caller.request(method, path) for path in paths for method in methods]

        assert canaries("".join(reply.text for reply in replies)) == allowed_canaries(name), name
        assert [str(reply.url) for reply in replies if reply.status_code >= 500] == []
        if is_private and name == "anonymous":
            assert [r.url.path for r in replies if r.is_success and not OPEN_URLS.match(r.url.path)] == []
    assert stored(shared_site) == before


def test_each_mutation_is_for_those_whom_its_rule_names(callers, is_private):
    def revision_id(found):
        kind, key = found[1].split("/")
        return callers["admin"].column(
            f'{{ auditLog(filter: {{kinds: [{kind.upper()}], keys: ["{key}"]}}) {{ nodes {{ id }} }} }}'
        )[0]

    def is_refused(caller, name, arguments):
        dry = ", dryRun: true" if "dryRun" in GRAPH.mutation_type.fields[name].args else ""
        given = re.sub("@([a-z_]+/[^@]+)@", revision_id, arguments) + dry
        reply = caller.reply(f"mutation {{ {name}{f'({given})' if given else ''} {{ errors {{ code }} }} }}")
        assert "errors" not in reply, reply
        hidden = ["NOT_FOUND"] if name.startswith("emailCampaign") else []
        return any(
            error["code"] in ("UNAUTHENTICATED", "FORBIDDEN", *hidden)
            for error in reply["data"][name]["errors"]
        )

    refused = {
        ANYONE: [],
        PASSWORD: list(callers),
        READER: ["anonymous"] * is_private,
        ACCOUNT: ["anonymous"],
        ADMIN: ["anonymous", "plain", "limited"],
    }
    found = {
        name: [who for who, caller in callers.items() if is_refused(caller, name, arguments)]
        for name, (_, arguments) in MUTATIONS.items()
    }
    assert found == {name: refused[rule] for name, (rule, _) in MUTATIONS.items()}
