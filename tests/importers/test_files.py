import gzip
import io
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from importers import json_rows
from tests.support import rows

CRASHES = [rows.crash(1, signature="é"), rows.crash(2)]
LINES = "\n".join(json.dumps(row, ensure_ascii=False) for row in CRASHES)
STORED = "{ crashes { nodes { signature } } }"


@pytest.mark.parametrize(
    "content",
    [
        LINES,
        "\n" + LINES.replace("\n", "\r\n\r\n") + "\r\n",
        LINES.encode("utf-8-sig"),
        LINES.encode("utf-16"),
        gzip.compress(LINES.encode()),
        json.dumps(CRASHES),
        json.dumps({"total": 2, "hits": CRASHES, "facets": {}}, indent=2),
        "\n".join(json.dumps({"hits": [row]}) for row in CRASHES),
        "".join(json.dumps(row, indent=1) for row in CRASHES),
    ],
    ids=["lines", "crlf", "bom", "utf-16", "gzip", "array", "reply", "pages", "indented"],
)
def test_each_form_gives_the_same_rows(site, content):
    assert site.command("import", "crashes", site.file(content)).endswith("imported 2 rows of crashes.\n")
    assert site.anonymous.column(STORED) == ["Boom", "é"]


@given(
    st.lists(
        st.dictionaries(
            st.text(max_size=3), st.text() | st.integers(-(10**9), 10**9) | st.none() | st.booleans()
        )
    ),
    st.sampled_from([None, 0, 2]),
    st.integers(1, 9),
)
def test_rows_survive_being_cut_at_any_place(values, indent, piece):
    class Trickle(io.StringIO):
        def read(self, size):
            return super().read(piece)

    text = json.dumps({"total": 12345, "hits": values}, indent=indent)

    assert [record.value for record in json_rows.read(Trickle(text), ["hits"])] == values


def test_every_bad_row_is_named_by_line_and_field_and_nothing_is_stored(site):
    good = [json.dumps(rows.crash(n)) for n in range(6000)]  # more than one batch
    bad = [
        json.dumps(rows.crash(0, uptime="soon", version=None)),
        "{broken",
        "7",
        json.dumps(rows.crash(0, date_processed="today")),
    ]

    assert site.refusal("import", "crashes", site.file("\n".join(good + bad))) == [
        "rows.jsonl, line 6001, version: This field is required.",
        "rows.jsonl, line 6001, uptime: This should be a valid integer, unable to parse string as an "
        "integer. It is 'soon'.",
        "rows.jsonl, line 6002: This is not JSON: Expecting property name enclosed in double quotes.",
        "rows.jsonl, line 6003: A row must be a JSON object, and this is 7.",
        "rows.jsonl, line 6004, date_processed: 'today' is not a time like 2015-12-26T08:15:00Z.",
        "Nothing of rows.jsonl was stored.",
    ]
    assert site.anonymous.reply("{ crashes { totalCount } products { totalCount } }")["data"] == {
        "crashes": {"totalCount": 0},
        "products": {"totalCount": 0},
    }


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        ('[\n{"product_name": "A"},\n{"sort": 1}\n]', ", line 3, product_name: This field is required."),
        ('[{"product_name": "A"}\n', ", line 2: This is not JSON: expected , but found the end of the file."),
        (
            b'{"product_name": "\xff"}',
            ", line 1, product_name: Text must not hold a NUL, a lone surrogate or invalid UTF-8.",
        ),
        (
            '{"product_name": "\\u0000"}',
            ", line 1, product_name: Text must not hold a NUL, a lone surrogate or invalid UTF-8.",
        ),
        ("[" * 9000, ", line 1: This is not JSON: it nests too deeply."),
        (
            gzip.compress(b'{"product_name": "A"}')[:-5],
            " cannot be read: Compressed file ended before the end-of-stream marker was reached.",
        ),
    ],
    ids=["array", "cut", "bytes", "nul", "deep", "gzip"],
)
def test_a_broken_file_says_where(site, content, fault):
    assert site.refusal("import", "products", site.file(content))[0] == f"rows.jsonl{fault}"
    assert site.anonymous.column("{ products { nodes { name } } }") == []


@pytest.mark.parametrize("good_rows", [4700, 5200, 9000])
def test_a_file_that_breaks_off_while_a_batch_is_being_stored_leaves_nothing(site, good_rows):
    whole = gzip.compress("".join(json.dumps(rows.crash(n)) + "\n" for n in range(good_rows + 500)).encode())

    assert site.refusal(
        "import", "crashes", site.file(whole[:-9], "cut.jsonl.gz"), "--encoding", "utf-8"
    ) == [
        "cut.jsonl.gz cannot be read: Compressed file ended before the end-of-stream marker was reached.",
        "Nothing of cut.jsonl.gz was stored.",
    ]
    assert site.anonymous.query("{ crashes { totalCount } }") == {"totalCount": 0}


def test_files_before_a_bad_one_stay_and_those_after_it_wait(site):
    files = [site.file([{"product_name": name}], f"{n}.jsonl") for n, name in enumerate(("A", "", "C"))]

    assert site.refusal("import", "products", *files)[-1] == "Nothing of 1.jsonl was stored."
    assert site.anonymous.column("{ products { nodes { name } } }") == ["A"]


def test_an_unknown_kind_or_file_is_named(site):
    assert site.refusal("import", "bug", "x")[0].startswith(
        "'bug' is no kind of file. Choose from: products, "
    )
    assert site.refusal("import", "bugs", site.folder / "x") == ["There is no file x."]
