"""Rows of every kind, with text that is hard on a file format."""

import base64
from datetime import UTC, datetime

from hypothesis import strategies as st

from tests.support import rows

TRICKY = (
    "", " ", "'", "''", "=1+1", "'=1+1", "@0x0", "-", " +1", "\\N", "#N/A", '"', "a,b;c\t", "a\r\nb\rc\n", "Total",
    "007", "1/2/2024", "[1]", "null", "\ufeff", "😀",
)  # fmt: skip
text = st.sampled_from(TRICKY) | st.text(st.characters(codec="utf-8", exclude_characters="\0"), max_size=12)
name = text.map(lambda value: f"{value}x".strip())
texts = st.lists(name, max_size=2)
product = st.sampled_from([rows.PRODUCT, "=Torch"])
version = st.sampled_from(["42.0", "3.10", "44", "14.0b2", "-1"])
build_id = st.sampled_from(["20151029151421", "20240301000000"])
number = st.integers(1, 5)
count = st.integers(0, 2**31 - 1)
login = st.sampled_from(["one@example.org", "+two@example.org"])
day = st.dates(datetime(1990, 1, 1, tzinfo=UTC).date(), datetime(2090, 1, 1, tzinfo=UTC).date()).map(str)
instant = st.integers(17 * 10**14, 17 * 10**14 + 10**12).map(
    lambda micros: datetime.fromtimestamp(micros / 10**6, UTC).isoformat()
)
build_type = st.sampled_from(["release", "beta", "esr"])


def row(required, **optional):
    return st.fixed_dictionaries(required, optional=optional)


def each(strategy, names):
    return dict.fromkeys(names.split(), strategy)


comment = row({"text": text, "time": instant}, creator=login, is_private=st.booleans(), tags=texts)
flag = row({"name": name, "status": st.sampled_from("+-?")}, **each(login, "setter requestee"))
edit = row(
    {"when": instant, "changes": st.lists(row({"field_name": name}, added=text), max_size=2)}, who=login
)

attachment = row(
    {
        "id": st.uuids().map(lambda unique: unique.int % 2**40 + 1),
        "creator": login,
        "file_name": text,
        "content_type": st.just("image/png"),
        "creation_time": instant,
        "data": st.binary(max_size=80).map(lambda content: base64.b64encode(content).decode()),
    },
    summary=text,
    last_change_time=instant,
    flags=st.lists(flag, max_size=2),
    **each(st.booleans(), "is_patch is_private is_obsolete"),
)

KINDS = {
    "products": row(
        {"product_name": name}, sort=st.integers(-9, 9), **each(text, "rapid_release_version release_name")
    ),
    "versions": row(
        {"product": product, "version": version},
        build_type=build_type,
        is_featured=st.booleans(),
        throttle=st.floats(0, 100),
        branch=text,
        **each(day, "start_date end_date"),
    ),
    "builds": row(
        {
            "product": product,
            "version": version,
            "platform": name,
            "build_id": build_id,
            "build_type": build_type,
        },
        beta_number=number,
        repository=text,
    ),
    "adu": row(
        {
            "date": day,
            "product_name": product,
            "product_version": version,
            "product_os_platform": text,
            "adu_count": count,
        },
        product_os_version=text,
    ),
    "crashes": row(
        {"uuid": name, "date_processed": instant, "product": product, "version": version},
        build=build_id,
        addons=st.lists(st.tuples(text, st.none() | text), max_size=2),
        addons_checked=st.booleans(),
        **each(instant, "client_crash_date started_datetime completed_datetime"),
        **each(st.integers(-(2**62), 2**62), "uptime install_age last_crash"),
        **each(text, "signature release_channel os_name os_version cpu_name cpu_info reason address hangid"),
        **each(
            text, "process_type pluginName pluginFilename pluginVersion flash_version email url user_comments"
        ),
        **each(text, "duplicate_of dump app_notes processor_notes topmost_filenames productid"),
    ),
    "bug-signatures": row({"bug_id": number, "signature": text}),
    "bugs": row(
        {"id": number, "product": product, "component": name, "summary": text, "creation_time": instant},
        version=version,
        last_change_time=instant,
        dupe_of=number,
        cc=st.lists(login, max_size=2),
        comments=st.lists(comment, max_size=2),
        flags=st.lists(flag, max_size=2),
        attachments=st.lists(attachment, max_size=2),
        history=st.lists(edit, max_size=2),
        **each(text, "resolution priority severity platform op_sys target_milestone url whiteboard"),
        **each(text, "cf_crash_signature"),
        **each(texts, "keywords see_also alias groups"),
        **each(login, "creator assigned_to qa_contact"),
        **each(st.lists(number, max_size=2), "blocks depends_on"),
        **each(st.booleans(), "is_open is_confirmed is_creator_accessible is_cc_accessible"),
    ),
    "rules": row(
        {"rule_id": number, "priority": count, "backgroundRate": st.integers(0, 100)},
        data_version=number,
        buildID=build_id.map("<{}".format),
        update_type=st.just("major"),
        **each(
            text, "mapping fallbackMapping whitelist product channel version buildTarget locale osVersion"
        ),
        **each(text, "systemCapabilities distribution distVersion headerArchitecture comment"),
    ),
    "releases": st.builds(
        lambda version, url, more: (
            rows.release(
                version, detailsUrl=f"https://example.org/{url}", schema_version=4, platformVersion="1.0"
            )
            | more
        ),
        st.sampled_from(["2.0", "3.10"]),
        text,
        row({}, read_only=st.booleans(), data_version=number),
    ),
    "permissions": row(
        {"username": login, "permission": st.sampled_from(["admin", "rule", "/releases/:name"])},
        **each(texts, "products roles"),
        data_version=number,
    ),
    "feedback": row(
        {"happy": st.booleans(), "description": name, "product": st.just(rows.PRODUCT)},
        id=number,
        created=instant,
        email=login,
        url=st.just("https://www.example.org/a,b"),
        **each(text, "version platform category user_agent source campaign channel country device theme"),
    ),
}
