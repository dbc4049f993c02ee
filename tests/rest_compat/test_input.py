import pytest

from tests.support import rows

URL = "/api/v1/feedback/"
LEAST = {"product": "Lantern", "happy": True, "description": "Fine"}


@pytest.fixture(scope="module")
def reader(shared_site):
    shared_site.load("products", [{"product_name": "Lantern"}])
    first = {"locale": "en-GB", "email": "a@b.cc", "url": "https://www.example.org/a", "campaign": "spring"}
    shared_site.load(
        "feedback",
        [
            rows.feedback("Video freezes the browser", id=1, created="2024-03-01T08:15:00.5+01:00", **first),
            rows.feedback(id=2, created="2024-03-08T23:59:59", happy=False, platform="OS X", version="1.0"),
            rows.feedback(id=3, created="2024-03-09"),
            rows.feedback(id=4, created="2999-01-01"),
        ],
    )
    return shared_site.anonymous


@pytest.fixture
def visitor(site):
    site.load("products", [{"product_name": "Lantern"}])
    return site.anonymous


def test_a_row_has_the_public_keys_and_no_others(reader):
    assert reader.get(URL + "?id=1").json() == {
        "count": 1,
        "results": [
            {
                "id": 1, "created": "2024-03-01T07:15:00", "happy": True, "api": 1, "product": "Lantern",
                "description": "Video freezes the browser", "version": "2.0", "platform": "",
                "description_bigrams": ["freezes video", "browser freezes"],
                "locale": "en-GB", "category": "", "user_agent": "", "source": "",
                "campaign": "spring", "organic": False, "has_email": True, "url_domain": "example.org",
            }
        ],
    }  # fmt: skip


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("", [3, 2, 1]),
        ("id=1,x,4&happy=bad&max=1", [4, 1]),
        ("id=", []),
        ("happy=1&happy=0", [2]),
        ("platforms=linux, os x&products=", [2]),
        ("versions=1.0", [3, 2, 1]),
        ("versions=1.0&products=lantern", [2]),
        ("q=freezing", [1]),
        ("max=0", [3]),
        ("max=2.9", [3, 2]),
        ("max=nan", [3, 2, 1]),
        ("date_start=2024-3-1&date_delta=7d", [2, 1]),
        ("date_start=2020-01-01&date_end=2024-03-09&date_delta=1d", [3, 2]),
        ("date_start=2024-03-09&date_end=2024-03-08", []),
    ],
)
def test_parameters(reader, query, expected):
    assert [row["id"] for row in reader.get(f"{URL}?{query}").json()["results"]] == expected


@pytest.mark.parametrize(
    ("query", "names"),
    [
        ("happy=yes&date_end=2015-02-30&date_delta=0d&q=%00", {"happy", "date_end", "date_delta", "q"}),
        ("date_delta=99999999999999d", {"date_delta"}),
        ("q=" + "a+" * 101, {"q"}),
    ],
)
def test_every_bad_parameter_is_named(reader, query, names):
    reply = reader.get(f"{URL}?{query}")

    assert (reply.status_code, set(reply.json())) == (400, names)
    assert reply.headers["Access-Control-Allow-Origin"] == "*"


def test_a_reply_can_be_indented(reader):
    reply = reader.get(URL.rstrip("/") + "?id=", headers={"Accept": "application/json; indent=2"})

    assert reply.text == '{\n  "count": 0,\n  "results": []\n}'


def test_a_post_is_echoed_and_its_other_keys_become_context(visitor, admin):
    reply = visitor.post(URL, json=LEAST | {"user_agent": " Lantern/2 ", "url": None, "id": 7})

    assert reply.status_code == 201
    assert len(reply.json()) == 16
    assert {key: value for key, value in reply.json().items() if value} == LEAST | {"user_agent": "Lantern/2"}
    assert admin.column("{ feedback { nodes { id context } } }") == ["1", {"id": "7"}]


@pytest.mark.parametrize(
    ("body", "names"),
    [
        (
            '{"happy": "yes", "product": "Nothing", "locale": null, "email": "x"}',
            {"happy", "description", "product", "locale", "email"},
        ),
        ('{"happy": true, "product": "Lantern", "description": "\\ud800"}', {"description"}),
        (
            '{"happy": true, "product": "Lantern", "description": "Hi", "more": "\\u0000"}',
            {"non_field_errors"},
        ),
        ("[]", {"non_field_errors"}),
        ('{"happy": NaN}', {"detail"}),
        ("[" * 5000, {"detail"}),
        (b"\xff", {"detail"}),
    ],
)
def test_a_bad_post_names_every_fault_and_stores_nothing(visitor, body, names):
    reply = visitor.post(URL, content=body, headers={"Content-Type": "application/json; charset=utf-8"})

    assert (reply.status_code, set(reply.json())) == (400, names)
    assert visitor.get(URL).json()["count"] == 0


@pytest.mark.parametrize(
    ("method", "status"), [("POST", 415), ("PUT", 405), ("DELETE", 405), ("OPTIONS", 200)]
)
def test_forms_and_other_methods(reader, method, status):
    assert reader.request(method, URL, data=LEAST).status_code == status


def test_an_address_may_read_200_times_an_hour(site):
    site.restart(rate_limits=True)

    assert [site.anonymous.get(URL).status_code for _ in range(201)] == [200] * 200 + [429]
