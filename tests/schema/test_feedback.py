import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import rows

SUBMIT = """mutation ($input: FeedbackInput!) {
    feedbackSubmit(input: $input) { feedback { id description urlDomain email context } errors { code field } }
}"""
FIND = "query ($filter: FeedbackFilter) { feedback(filter: $filter) { nodes { id } } }"
LEAST = {"product": "Lantern", "happy": True, "description": "Fine"}


@pytest.fixture(scope="module")
def reader(shared_site):
    shared_site.load("products", [{"product_name": "Lantern"}, {"product_name": "Other"}])
    shared_site.load(
        "feedback",
        [
            rows.feedback("Crashes on video.Please fix", id=1, happy=False, platform="Linux", locale="de"),
            rows.feedback(
                "The video player is crashing", id=2, happy=False, platform="Windows 7", email="a@b.cc"
            ),
            rows.feedback("Bookmarks are slow/frozen", id=3, version="1.0", campaign="spring", source="mail"),
            rows.feedback(
                "Player video, 字幕",
                id=4,
                product="Other",
                created="2024-03-11",
                url="a.example.co.uk/x",
                category="ui",
            ),
        ],
    )
    return shared_site.anonymous


@pytest.fixture
def visitor(site):
    site.load("products", [{"product_name": "Lantern"}])
    return site.anonymous


@pytest.mark.parametrize(
    ("search", "expected"),
    [
        ("crash", "21"),
        ("rash", ""),
        ("crash bookmark", "321"),
        ("crash + player", "2"),
        ('"video player"', "2"),
        ("book*", "3"),
        ("crashin*", "2"),
        ("video -crash", "4"),
        ("-video", "3"),
        ("frozen please", "31"),
        ("字幕", "4"),
        ("the", ""),
        ("the -crash", ""),
        ('"crash | &', "21"),
    ],
)
def test_search(reader, search, expected):
    assert "".join(reader.column(FIND, filter={"search": search})) == expected


@given(st.text(st.sampled_from("ab é*+-\"'\\:&|!()<>._\u2019\u00a0\u0301\x01\x7f"), max_size=12))
def test_no_search_is_an_error(reader, search):
    assert "errors" not in reader.reply(FIND, filter={"search": search})


@pytest.mark.parametrize(
    ("filter", "expected"),
    [
        ({"ids": [1, 3, 99]}, "31"),
        ({"happy": False}, "21"),
        ({"products": ["other"]}, "4"),
        ({"versions": ["1.0"]}, "3"),
        ({"platforms": ["linux", "Windows"]}, "1"),
        ({"locales": ["DE"]}, "1"),
        ({"categories": ["ui"]}, "4"),
        ({"sources": ["mail"]}, "3"),
        ({"campaigns": [""]}, "421"),
        ({"urlDomains": ["example.co.uk"]}, "4"),
        ({"hasEmail": True}, "2"),
        ({"since": "2024-03-11"}, "4"),
        ({"until": "2024-03-10", "happy": True}, "3"),
        ({"since": "0001-01-01", "until": "9999-12-31"}, "4321"),
    ],
)
def test_filters(reader, filter, expected):
    assert "".join(reader.column(FIND, filter=filter)) == expected


def test_counts_are_grouped(reader):
    counts = reader.query(
        "{ feedbackCounts(groupBy: [DAY, VERSION]) { day versionName locale happyCount sadCount } }"
    )

    assert [tuple(group.values()) for group in counts] == [
        ("2024-03-10", "1.0", None, 1, 0),
        ("2024-03-10", "2.0", None, 0, 2),
        ("2024-03-11", "2.0", None, 1, 0),
    ]


def test_counts_take_a_filter(reader):
    query = '{ feedbackCounts(groupBy: [PLATFORM, LOCALE], filter: {search: "crash"}) { platform locale totalCount } }'

    assert [tuple(group.values()) for group in reader.query(query)] == [
        ("Linux", "de", 1),
        ("Windows 7", "", 1),
    ]


def test_a_submission_is_trimmed_and_shown_whole_to_its_author(visitor):
    more = {
        "description": " Hi ",
        "url": "https://a.Example.org:81/x",
        "email": "a@b.cc",
        "context": {"k" * 30: [1]},
    }

    assert visitor.query(SUBMIT, input=LEAST | more) == {
        "feedback": {
            "id": "1",
            "description": "Hi",
            "urlDomain": "example.org",
            "email": "a@b.cc",
            "context": {"k" * 20: "[1]"},
        },
        "errors": [],
    }


def test_a_refusal_names_every_bad_field_and_stores_nothing(visitor):
    bad = {
        "description": "\0",
        "product": "lantern",
        "url": "javascript:x",
        "email": "a",
        "userAgent": "x" * 256,
    }

    payload = visitor.query(SUBMIT, input=LEAST | bad)

    assert {error["field"]: error["code"] for error in payload["errors"]} == dict.fromkeys(bad, "INVALID")
    assert visitor.column(FIND) == []


def test_the_same_text_is_throttled_for_each_address(site, visitor):
    site.restart(rate_limits=True, trusted_proxies="192.0.2.0/24")

    def post(address):
        return visitor.post("/api/v1/feedback/", json=LEAST, headers={"X-Forwarded-For": address}).status_code

    assert [post("198.51.100.1"), post("198.51.100.1"), post("198.51.100.2")] == [201, 429, 201]


def test_a_forwarded_address_counts_only_from_a_trusted_proxy(site, visitor):
    site.restart(rate_limits=True)
    visitor.query(SUBMIT, input=LEAST)

    reply = visitor.post("/api/v1/feedback/", json=LEAST, headers={"X-Forwarded-For": "198.51.100.1"})

    assert reply.status_code == 429
    assert 0 < int(reply.headers["Retry-After"]) <= 600


def test_english_feedback_has_pairs_of_words_however_it_came(site):
    said = {"description": "Video freezes the browser. Video FREEZES à café!", "locale": "en-GB"}
    site.load("products", [{"product_name": "Lantern"}])
    site.load(
        "feedback", [rows.feedback(id=1, **said), rows.feedback(said["description"], id=2, locale="de")]
    )
    site.anonymous.query(SUBMIT, input=LEAST | said)

    pairs = ["freezes video", "browser freezes", "browser video", "café freezes"]
    assert site.anonymous.column("{ feedback { nodes { bigrams } } }") == [pairs, [], pairs]
