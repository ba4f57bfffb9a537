import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from facetalk_addon import InputError
from facetalk_addon.batch.jobs.file_names import check_names
from facetalk_addon.batch.jobs.report import format_report
from facetalk_addon.formats.documents.job_sheet import JobRow, parse_jobs, read_jobs

pytestmark = pytest.mark.thorough
KNOWN = ("text", "start_frame")
PLAIN = 'name,text,start_frame\na,"Grüß dich, Bob; ja?",3\nb,"Say ""hi""",\n'
WANTED = [("a", {"text": "Grüß dich, Bob; ja?", "start_frame": "3"}), ("b", {"text": 'Say "hi"'})]


def jobs(rows):
    return [(row.name, row.cells) for row in rows if not row.fault]


@pytest.mark.parametrize(
    "data",
    [
        PLAIN.encode(),
        PLAIN.replace("\n", "\r\n").encode("utf-8-sig"),
        PLAIN.replace("\n", "\r").encode("utf-16"),
        f"sep=,\n{PLAIN}".encode(),
        f'Name,Act 1 of "Bob\n\n{PLAIN},,\n'.encode(),
        PLAIN.replace("\nb", "\nname,text,start_frame\nb").encode(),
        ';Act;\n;;\n;NAME ;Text;Start Frame\n;a;"Grüß dich, Bob; ja?";3\n;;\n;b;Say "hi"'.encode(),
        '--start-frame\tname\ttext\t\n3\ta\tGrüß dich, Bob; ja?\t\n\tb\tSay "hi"\n'.encode(),
        'name, text, start_frame\na, "Grüß dich, Bob; ja?" , 3\nb, Say "hi"\n'.encode(),
    ],
)
def test_a_sheet_is_read_however_it_was_saved(tmp_path, data):
    (tmp_path / "jobs.csv").write_bytes(data)
    assert jobs(read_jobs(tmp_path / "jobs.csv", KNOWN)) == WANTED


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "no column 'name'"),
        (b"id,line\n1,Hi\n", "no column 'name'"),
        (b"name,text,Text\na,b,c\n", "two columns are named 'text'"),
        (b'name,text\na,"Hi\nb,Bye\n', "Line 2: a quote is not closed"),
        (b'name,text\nz,Oh\na,"Hi\nb,"Bye"\n', "Line 3: a quote is not closed"),
        (b"PK\x03\x04\0\0", "Save its sheet as CSV"),
    ],
)
def test_a_broken_sheet_says_what_is_wrong(tmp_path, data, message):
    (tmp_path / "jobs.csv").write_bytes(data)
    with pytest.raises(InputError, match=message):
        read_jobs(tmp_path / "jobs.csv", KNOWN)


def test_a_comma_outside_quotes_fails_its_row_and_does_not_cut_the_text():
    bad, good = parse_jobs("name,text\na,Hello, Bob\nb,Bye\n", KNOWN)
    assert ("Put quotes" in bad.fault, bad.where, good.fault) == (True, "Line 2", "")


CELLS = st.text('ab é话,;|\t"\n=', min_size=1, max_size=12).map(str.strip).filter(bool)


@given(st.lists(st.tuples(CELLS, CELLS), max_size=5), st.sampled_from(",;\t"), st.booleans())
def test_whatever_a_spreadsheet_writes_is_read_back(rows, delimiter, quotes_all):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, quoting=int(quotes_all), lineterminator="\n")
    writer.writerows([["A title", ""], ["Name", "TEXT"], ["", ""], *rows])
    assert jobs(parse_jobs(text.getvalue(), KNOWN)) == [(n, {"text": t}) for n, t in rows]


@given(st.lists(st.sampled_from(["name", "text", *',;\t|"\n /.a'])).map("".join))
def test_any_text_gives_names_that_stay_in_the_folder_or_a_message(text):
    try:
        check_names(rows := parse_jobs(f"name,text\n{text}", KNOWN))
    except InputError as error:
        assert str(error).startswith("Line ")
    else:
        assert all(row.name.strip(".") and "/" not in row.name for row in rows)


@pytest.mark.parametrize(
    "name",
    [
        "../x",
        "/tmp/x",
        "..",
        "a\\b",
        "C:x",
        "nul",
        "COM1.x",
        "a?",
        "",
        "é" * 130,
        "FaceTalk-Report",
    ],
)
def test_a_name_that_is_no_plain_file_on_every_system_is_refused(name):
    check_names([JobRow("Line 2", "console.1", {})])
    with pytest.raises(InputError, match="Line 3"):
        check_names([JobRow("Line 3", name, {})])


def test_names_that_some_disks_take_for_one_are_duplicates():
    with pytest.raises(InputError, match=r"Line 3.*duplicate.*Line 2"):
        check_names([JobRow("Line 2", "Café", {}), JobRow("Line 3", "cafe\u0301", {})])


@pytest.mark.parametrize("delimiter", ",;\t")
def test_no_cell_of_the_report_is_a_formula(delimiter):
    text = format_report([["=1+1", "-2", "@a", "x;+cmd\t=y\n=z"]]).decode("utf-8-sig")
    cells = [cell for row in csv.reader(io.StringIO(text), delimiter=delimiter) for cell in row]
    assert "'=1+1" in text
    assert [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))] == []
