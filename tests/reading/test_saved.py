"""What spreadsheets and saved variables hold besides their numbers is never read in silence."""

import io
import re
import struct
import zipfile
from contextlib import suppress
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse
from odf import opendocument, table

from app.errors import BadInput, GivensError
from tests.reading.test_files import opened, saved, xlsx
from tests.reading.test_tables import MEANT
from tests.reading.test_text import rows_of

ROWS = [[3, 2, 7], [1, -4, -7]]
OCTAVE_B = "# name: b\n# type: matrix\n# rows: 2\n# columns: 1\n 7\n -7\n\n"
SQUARE = "# rows: 2\n# columns: 2\n"


def ods(last_cell, last_row=""):
    """Return the usual system and one more row, whose three cells have these attributes and content."""
    cell = '<table:table-cell office:value-type="float" office:value="{}"/>'
    rows = "".join(f"<table:table-row>{''.join(map(cell.format, row))}</table:table-row>" for row in ROWS)
    rows += f"<table:table-row {last_row}>{f'<table:table-cell {last_cell}</table:table-cell>' * 3}</table:table-row>"
    spaces = " ".join(f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text", "calcext"))
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        table = f'<table:table table:name="S">{rows}</table:table>'
        archive.writestr("content.xml", f"<office:document-content {spaces}>{table}</office:document-content>")
    return file.getvalue()


def questions(system):
    return [each.message for each in system.warnings if each.code == "ambiguous"]


@pytest.mark.parametrize(
    ("cell", "complaint"),
    [
        ('office:value-type="string" calcext:value-type="error"><text:p>#DIV/0!</text:p>', "#DIV/0!"),
        ('table:formula="of:=1/0" office:value-type="float" office:value="0"><text:p>Err:503</text:p>', "Err:503"),
        ('table:formula="of:=[.A1]">', "without its value"),
    ],
)
def test_an_ods_drops_no_error_and_no_formula(cell, complaint):
    with pytest.raises(BadInput, match=f"Cell A3.*{complaint}"):
        opened(ods(cell))


def test_a_hidden_row_of_an_ods_asks():
    data = ods('office:value-type="float" office:value="5">', 'table:visibility="collapse"')
    assert "hidden row" in questions(opened(data))[0]
    assert rows_of(opened(data, assume=["hidden-rows=drop"])) == MEANT


@pytest.mark.parametrize(("name", "complaint"), [("error", "#REF!"), ("formula", "without its value")])
def test_an_xls_drops_no_error_and_no_formula(name, complaint):
    with pytest.raises(BadInput, match=f"Cell A4.*{complaint}"):
        opened((Path(__file__).parent / "samples" / f"{name}.xls").read_bytes())


def test_a_merged_number_is_repeated_only_by_choice():
    book = openpyxl.load_workbook(io.BytesIO(xlsx(S=ROWS)))
    book["S"].merge_cells("B1:B2")
    with pytest.raises(BadInput, match=r"Cell B2.*merged"):
        opened(saved(book.save))
    assert rows_of(opened(saved(book.save), assume=["merged=repeat"])) == "3 2 | 7; 1 2 | -7"


def test_a_second_sheet_of_numbers_asks():
    data = xlsx(Matrix=[[3, 2], [1, -4]], Loads=[[7], [-7]])
    assert "“Loads” has numbers too" in questions(opened(data))[0]
    assert rows_of(opened(data, assume=["sheet:a=both"])) == MEANT
    assert not questions(opened(xlsx(System=ROWS, About=[["Version", 2], ["Made by Kim"]])))


def test_a_b_in_another_order_asks():
    a, b = b"p,3,2\nq,1,-4", b"q,-7\np,7"
    with pytest.raises(BadInput, match="another order"):
        opened(a, b)
    assert rows_of(opened(a, b, assume=["order=labels"])) == MEANT


@pytest.mark.parametrize(
    ("a", "meant"),
    [
        (f"sparse matrix\n# nnz: 4\n{SQUARE}1 1 3\n2 1 1\n1 2 2\n2 2 -4", MEANT),
        (f"complex matrix\n{SQUARE} (3,1) (2,0)\n (1,0) (-4,-2)", "3+i 2 | 7; 1 -4-2i | -7"),
        ("int32 matrix\n# ndims: 2\n 2 2\n 3\n 1\n 2\n -4", MEANT),
        (f"diagonal matrix\n{SQUARE}3\n-4", "3 0 | 7; 0 -4 | -7"),
    ],
)
def test_the_types_of_octave(a, meant):
    assert rows_of(opened(f"{OCTAVE_B}# name: A\n# type: {a}\n".encode())) == meant


def test_a_range_is_a_vector_and_a_field_is_no_variable():
    struct = f"# name: old\n# type: scalar struct\n# ndims: 2\n 1 1\n# length: 1\n{OCTAVE_B}"
    b = "# name: b\n# type: double_range\n# base, limit, increment\n7 -7 -14\n\n"
    assert rows_of(opened(f"{struct}{b}# name: A\n# type: matrix\n{SQUARE} 3 2\n 1 -4\n".encode())) == MEANT


def test_a_string_may_stand_beside_a_and_b():
    assert rows_of(opened(saved(scipy.io.savemat, {"note": "hi", "A": [[3, 2], [1, -4]], "b": [7, -7]}))) == MEANT


def test_a_sheet_drops_no_error_and_no_formula():
    with pytest.raises(BadInput, match="Cell A2: “#REF!”"):
        opened(xlsx(S=[[3, 2, 7], ["#REF!"] * 3, [1, -4, -7]]))
    with pytest.raises(BadInput, match=r"Cell C1.*without its value"):
        opened(xlsx(S=[[3, 2, "=A1"], [1, -4, "=A2"]]))


def test_a_hidden_row_asks_and_a_far_format_takes_no_room():
    book = openpyxl.load_workbook(io.BytesIO(xlsx(S=[[3, 2, 7], [5, 5, 5], [1, -4, -7]])))
    book["S"].row_dimensions[2].hidden = True
    book["S"]["XFD1000000"].number_format = "0.00"
    assert [each.code for each in opened(saved(book.save)).warnings if "hidden" in each.message] == ["ambiguous"]
    assert rows_of(opened(saved(book.save), assume=["hidden-rows=drop"])) == MEANT


def test_variables_are_found_by_name():
    a, b = np.array([[3.0, 2], [1, -4]]), np.array([[7.0], [-7]])
    octave = "# name: b\n# type: matrix\n# rows: 2\n# columns: 1\n 7\n -7\n\n# name: A\n# type: matrix\n# rows: 2\n"
    assert rows_of(opened(f"{octave}# columns: 2\n 3 2\n 1 -4\n".encode())) == MEANT
    assert rows_of(opened(saved(scipy.io.savemat, {"f": b, "K": a}), assume=["variables=K,f"])) == MEANT
    assert rows_of(opened(saved(scipy.io.savemat, {"Problem": {"name": "p", "A": a, "b": b}}))) == MEANT
    logical = scipy.sparse.eye_array(5000, dtype=bool, format="csc")
    assert opened(saved(scipy.io.savemat, {"A": logical, "b": np.ones(5000)})).a.shape == (5000, 5000)


def with_a_zero_formula(calculation, *more_parts):
    """Return a workbook whose cell C1 is a formula with the value 0, under these attributes of `calcPr`."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(xlsx(S=[[3, 2, "=1-1"], ROWS[1]]))) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            xml = re.sub(r"</f><v\s*(/>|></v>)", "</f><v>0</v>", old.read(name).decode())
            new.writestr(name, re.sub(r"<calcPr[^>]*>", f"<calcPr {calculation}/>", xml))
        for name in more_parts:
            new.writestr(name, "<calcChain/>")
    return file.getvalue()


@pytest.mark.parametrize("calculation", ['calcId="124519" fullCalcOnLoad="1"', 'calcMode="manual" calcOnSave="0"'])
def test_the_zero_that_a_library_stores_for_a_formula_is_no_value(calculation):
    with pytest.raises(BadInput, match=r"Cell C1.*without its value"):
        opened(with_a_zero_formula(calculation))


@pytest.mark.parametrize(
    "marks", [('fullCalcOnLoad="1"', "xl/calcChain.xml"), ('iterateCount="100"',)], ids=["Excel", "LibreOffice"]
)
def test_a_zero_that_was_worked_out_is_read(marks):
    system = opened(with_a_zero_formula(*marks))
    assert (rows_of(system), system.warnings) == ("3 2 | 0; 1 -4 | -7", [])


def test_a_zero_formula_of_an_ods_is_read_only_if_it_is_shown():
    cell = 'table:formula="of:=1-1" office:value-type="float" office:value="0">'
    assert rows_of(opened(ods(cell + "<text:p>0</text:p>"))) == MEANT + "; 0 0 | 0"
    with pytest.raises(BadInput, match=r"Cell A3.*without its value"):
        opened(ods(cell))


def merged_ods(**covered):
    """Return the usual system with B1 merged over B2, which has these attributes."""
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="S")
    cells = [[table.TableCell(valuetype="float", value=value) for value in row] for row in ROWS]
    cells[0][1].setAttribute("numberrowsspanned", 2)
    cells[1][1] = table.CoveredTableCell(**covered)
    for line in cells:
        sheet.addElement(row := table.TableRow())
        for cell in line:
            row.addElement(cell)
    book.spreadsheet.addElement(sheet)
    return saved(book.write)


def test_a_covered_cell_of_an_ods_is_never_read_in_silence():
    with pytest.raises(BadInput, match=r"Cell B2.*merged"):
        opened(merged_ods())
    assert rows_of(opened(merged_ods(), assume=["merged=repeat"])) == "3 2 | 7; 1 2 | -7"
    with pytest.raises(BadInput, match=r"Cell B2: “-4” is hidden under"):
        opened(merged_ods(valuetype="float", value=-4))


@pytest.mark.parametrize("layout", [scipy.sparse.coo_array, scipy.sparse.csr_array])
def test_b_may_be_a_sparse_vector(layout):
    b = saved(scipy.sparse.save_npz, layout(np.array([7, -7])))
    assert rows_of(opened(b"3 2\n1 -4", b)) == MEANT


def test_sparse_rows_that_start_out_of_order_are_refused():
    parts = {"format": "csr", "shape": [2, 2], "data": [1.0], "indices": [0], "indptr": [0, 10**8, 0]}
    with pytest.raises(BadInput, match="cannot be opened"):
        opened(saved(np.savez, **parts), b"7 -7")


MAT = {"A": np.array([[3.0, 2], [1, -4]]), "b": [7, -7]}


def element(kind, content):
    return struct.pack("<II", kind, len(content)) + content + bytes(-len(content) % 8)


def test_objects_structs_and_their_workspace_may_stand_beside_a_and_b():
    def variable(kind, *parts):
        return element(14, element(6, struct.pack("<II", kind, 0)) + b"".join(parts))

    workspace = variable(9, element(5, struct.pack("<ii", 1, 8)), element(1, b""), element(2, bytes(8)))
    string = variable(17, element(1, b"title"), element(1, b"MCOS"), element(1, b"string"), workspace)
    others = {"options": {"tolerance": 1e-9}, "notes": np.array(["a", 1], object)}
    data = saved(scipy.io.savemat, others | MAT)
    assert rows_of(opened(data[:128] + string + data[128:] + workspace)) == MEANT
    whole = saved(scipy.io.savemat, {"M": ROWS}) + string + workspace
    assert (rows_of(opened(whole)), opened(whole).warnings) == (MEANT, [])
    assert rows_of(opened(saved(scipy.io.savemat, {"n": 2, "Problem": MAT}) + string + workspace)) == MEANT


@pytest.mark.parametrize(
    ("variables", "options"),
    [
        (MAT, {}),
        (MAT, {"do_compression": True}),
        (MAT, {"format": "4"}),
        ({"Problem": MAT | {"A": scipy.sparse.csc_array(MAT["A"] * 1j)}}, {}),
    ],
)
def test_a_damaged_mat_is_read_or_refused(variables, options):
    data = saved(scipy.io.savemat, variables, **options)
    for k in range(0 if "format" in options else 124, len(data)):
        for damaged in (data[:k], *(data[:k] + bytes([data[k] ^ bits]) + data[k + 1 :] for bits in (1, 8, 255))):
            with suppress(GivensError):
                opened(damaged, name="system.mat")
