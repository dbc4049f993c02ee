"""CSV, TSV and workbooks, as people and spreadsheets save them."""

import gzip
import io
from datetime import date

import openpyxl
import pytest

from tests.support import rows

HEADER = "product,version,start_date,is_featured,throttle"
CLEAN = f"{HEADER}\nCafé,42.0,2015-12-06,true,12.5\nCafé,43.10,2015-12-26,false,100\n"
VERSIONS = "{ versions { nodes { productName name startDate isFeatured throttle } } }"
STORED = ["Café", "43.10", "2015-12-26", False, 100, "Café", "42.0", "2015-12-06", True, 12.5]
CRASH = "uuid,date_processed,product,version"
SAVED = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "unicode-text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16-unmarked": CLEAN.encode("utf-16-be"),
    "cp1252": CLEAN.encode("cp1252"),
    "decomposed": CLEAN.replace("é", "e\u0301"),
    "gzip": gzip.compress(CLEAN.encode("cp1252")),
    "old-mac": CLEAN.replace("\n", "\r"),
    "german": "sep=;\n" + CLEAN.replace(",", ";").replace("12.5", "12,5 %").replace("true", "WAHR"),
    "headers": CLEAN.replace(HEADER, "PRODUCT , Version,Start Date,isFeatured,Throttle (%)"),
    "title": "Versions, by product\nProduct,Café\n\n" + CLEAN,
    "gaps": CLEAN.replace("12.5\n", "12.5\n\n  \n,,,,\n").replace(",4", ", 4"),
    "joined": CLEAN.replace("12.5\n", f"12.5\n{HEADER}\n"),
    "truths": CLEAN.replace("true", "Yes").replace("false", "FALSE"),
    "day-first": CLEAN.replace("2015-12-06", "06/12/2015").replace("2015-12-26", "26/12/2015"),
    "month-first": CLEAN.replace("2015-12-06", "12/6/2015").replace("2015-12-26", "12/26/2015"),
}


def workbook(formats=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, lines in sheets.items():
        sheet = book.create_sheet(name)
        for line in lines:
            sheet.append(line)
    for cell, number_format in dict(formats).items():
        sheet[cell].number_format = number_format
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize("form", SAVED)
def test_a_table_gives_the_same_rows_however_it_was_saved(site, form):
    site.command("import", "versions", site.file(SAVED[form], "rows.csv"))

    assert site.anonymous.column(VERSIONS) == STORED


@pytest.mark.parametrize("form", ["gzip", "day-first"])
def test_a_table_may_come_from_standard_input(site, form):
    told = site.command("import", "versions", "-", stdin=SAVED[form])

    assert told == "standard input: imported 2 rows of versions.\n"
    assert site.anonymous.column(VERSIONS) == STORED


def test_a_workbook_is_read_as_it_shows(site):
    lines = [
        ["Our versions"],
        [],
        HEADER.split(","),
        ["Café", 42, date(2015, 12, 6), True, 0.125],
        [],
        ["Café", "43.10", "26 Dec 2015", "no"],
    ]
    content = workbook({"B4": "0.0", "E4": "0.0%"}, Notes=[["Read me"]], Versions=lines)

    site.command("import", "versions", site.file(content, "rows.xlsx"))

    assert site.anonymous.column(VERSIONS) == STORED


@pytest.mark.parametrize(
    ("cell", "fault"),
    [
        (42.0, "This is stored as a number, so it may be 42 or 42.0."),
        (3.1, "This is stored as a number, so it may be 3.1 or 3.10."),
        (date(2001, 2, 3), "A spreadsheet has made a date of this, 2001-02-03 00:00:00."),
        ("=A1", "This formula has no saved result."),
        ("#REF!", "This is a spreadsheet's error, #REF!."),
    ],
)
def test_a_workbook_cell_that_has_lost_what_was_typed_is_refused(site, cell, fault):
    path = site.file(workbook(Sheet=[["product", "version"], ["A", cell]]), "rows.xlsx")

    assert site.refusal("import", "versions", path)[0].startswith(f"rows.xlsx, line 2, version: {fault}")


def test_one_of_several_fitting_sheets_must_be_named(site):
    path = site.file(workbook(Old=[["product_name"], ["A"]], New=[["product_name"], ["B"]]), "rows.xlsx")

    assert site.refusal("import", "products", path)[0] == (
        "rows.xlsx has such rows on several sheets. Pass --sheet with one of: Old, New."
    )
    site.command("import", "products", path, "--sheet", "New")
    assert site.anonymous.column("{ products { nodes { name } } }") == ["B"]


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        (
            f"{CRASH},build\nu,2024-03-10,A,2.0,2.01511E+13",
            "line 2, build: A spreadsheet has rounded this to",
        ),
        (f"{CRASH},build\nu,2024-03-10,A,2.0,20151100000000", "line 2, build: A spreadsheet has rounded"),
        (
            f'{CRASH}\nu,2024-03-10,A,"2,0"',
            "line 2, version: A spreadsheet has made a number of this version",
        ),
        (
            f"{CRASH},signature\nu,2024-03-10,A,2.0,f(a, b)",
            "line 2: This row has more cells than the header's 5.",
        ),
        (f"{CRASH},signature\nu,2024-03-10,A,2.", "line 2: This row has 4 of the header's 5 cells."),
        (f'{CRASH}\nu,2024-03-10,A,"2.0\nv,2024-03-10,A,2.0', "line 2: A quote is not closed"),
        (f'{CRASH}\nu,2024-03-10,A,"2.0\nv,2024-03-10,A,2.0"', "line 2: A quote is not closed"),
        (
            f'{CRASH},dump\nu,2024-03-10,A,2.0,"a\nb"\nv,,A,2.0,',
            "line 4, date_processed: This field is required.",
        ),
        (f"{CRASH},uptime\nTotal,,,,17", "line 2: This is a row of totals."),
        (f"{CRASH},Version\n", "line 1: The columns 'version' and 'Version' are both version."),
        ("Title\nuuid,product,version\n", "line 2: The header has no column date_processed."),
        ("u,2024-03-10,A,2.0\n", "line 1: This is not JSON, and no line is a header with the columns uuid, "),
    ],
)
def test_what_could_be_misread_is_refused(site, content, fault):
    assert site.refusal("import", "crashes", site.file(content, "a.csv"))[0].startswith(f"a.csv, {fault}")


def test_an_unclear_date_needs_its_order(site):
    path = site.file(f"{CRASH}\nu,1/2/2024 9:30,A,2.0\n", "a.csv")

    assert site.refusal("import", "crashes", path)[0] == (
        "a.csv, line 2, date_processed: '1/2/2024 9:30' does not show which number is the day. "
        "Pass --date-order dmy or --date-order mdy."
    )
    site.command("import", "crashes", path, "--date-order", "dmy", "--timezone", "Europe/Paris")
    assert site.anonymous.column("{ crashes { nodes { dateProcessed } } }") == ["2024-02-01T08:30:00+00:00"]


def test_dates_that_contradict_each_other_prove_no_order(site):
    lines = "".join(f"{n},{day}/2024,A,2.0\n" for n, day in enumerate(("13/1", "1/13", "1/2")))

    assert "line 4, date_processed: '1/2/2024' does not show" in "".join(
        site.refusal("import", "crashes", site.file(f"{CRASH}\n{lines}", "a.csv"))
    )


def test_a_code_page_that_does_not_show_itself_must_be_named(site):
    path = site.file("product_name\nŁódź\n".encode("cp1250"), "a.csv")

    fault, advice, _ = site.refusal("import", "products", path)
    assert fault.startswith("a.csv, line 2, product_name: ")
    assert advice.startswith("a.csv is not UTF-8. Name its code page with --encoding: ")
    assert "cp1250 gives 'Łódź'" in advice
    site.command("import", "products", path, "--encoding", "cp1250")
    assert site.anonymous.column("{ products { nodes { name } } }") == ["Łódź"]


def test_a_code_page_that_much_text_shows_is_taken_and_told(site):
    site.load("products", [{"product_name": rows.PRODUCT}])
    texts = [
        "После обновления программа закрывается при каждом запуске",
        "Страницы открываются очень медленно, особенно когда много вкладок",
    ]
    content = "happy;product;description\n" + "".join(f"no;Lantern;{text}\n" for text in texts)

    result = site.attempt("import", "feedback", site.file(content.encode("cp1251"), "a.csv"))

    assert "is not UTF-8 and was read as cp1251" in result.stderr
    assert site.anonymous.column("{ feedback { nodes { description } } }") == texts[::-1]


def test_what_is_passed_over_or_doubtful_is_told(site):
    result = site.attempt(
        "import",
        "crashes",
        site.file(f"{CRASH},signatur\nu,2024-03-10,A,42,x\nv,2024-03-10,a.,43,\n", "a.csv"),
    )

    assert [line.partition("a.csv, ")[2] for line in result.stderr.splitlines()] == [
        "line 1: Ignored columns: 'signatur'.",
        "line 2, version: 42 is taken as it stands. Did a spreadsheet drop a .0 from it?",
        "line 3, product: 'a.' is a new product, beside 'A'.",
    ]


def test_a_quote_in_unquoted_tsv_is_text(site):
    content = 'bug_id\tsignature\n1\t"open\n2\tclose"\n3\t"a" b\n4\t"two\nlines"\n'

    site.command("import", "bug-signatures", site.file(content, "a.tsv"))

    assert site.command("export", "bug-signatures", "-").splitlines() == [
        r'{"bug_id":1,"signature":"\"open"}',
        r'{"bug_id":2,"signature":"close\""}',
        r'{"bug_id":3,"signature":"\"a\" b"}',
        r'{"bug_id":4,"signature":"two\nlines"}',
    ]
