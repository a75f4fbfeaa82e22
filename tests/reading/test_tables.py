"""A table is read as meant, or asks and is read as meant by a choice, or is refused by its place."""

import numpy as np
import pytest

from app.errors import BadInput
from app.limits import DEFAULT_LIMITS
from app.options import Options
from app.reading import read
from app.reading.blocks import joined
from app.reading.source import Source, tidy
from app.reading.tables.table import is_table, read_tables
from tests.reading.test_text import rows_of

MEANT = "3 2 | 7; 1 -4 | -7"


def table(text, *assume):
    source = Source(tidy(text), DEFAULT_LIMITS, Options(assume=list(assume)))
    with source.placing():
        system = joined(read_tables(source.text, source), source.loc, source.questions)
    return system, [each for each in source.notices + system.warnings if each.choices]


def offered(text):
    try:
        choices = table(text)[1][0].choices
    except BadInput as refusal:
        choices = refusal.choices
    return [choice.request for choice in choices]


@pytest.mark.parametrize(
    "text",
    [
        "     [,1] [,2] [,3]\n[1,]    3    2    7\n[2,]    1   -4   -7",
        "  wheat oats cost\n1     3    2    7\n2     1   -4   -7",
        "   0  1  2\n0  3  2  7\n1  1 -4 -7",
        "┌            ┐\n│ 3   2 │  7 │\n│ 1  -4 │ -7 │\n└            ┘",
        "+---+----+----+\n| x | y  | b  |\n+---+----+----+\n| 3 | 2  | 7  |\n| 1 | -4 | -7 |\n+---+----+----+",
        "3  2 : 7\n1 -4 : -7",
        "3\t2\t\tx\t=\t7\n1\t-4\t\ty\t=\t-7",
        "3,x,+,2,y,=,7\n1,x,-,4,y,=,-7",
        "A\t\t\tb\n3\t2\t\t7\n1\t-4\t\t-7",
        "\t1\t2\tb\n1\t3\t2\t7\n2\t1\t-4\t-7",
        "\tAdults\tChildren\tTotal\n# of tickets\t3\t2\t7\nRevenue\t1\t-4\t-7",
        "item,A,B,target\nmass,3,2,7\nsalt % by mass,1,-4,-7",
        "Weight 3 2 7\n% protein 1 -4 -7",
        "2\n3 2 7\n1 -4 -7",
        "Row 1 3 2 7\nRow 2 1 -4 -7",
        "Row 1: 3, 2, 7\nRow 2: 1, -4, -7",
        "• 3, 2, 7\n• 1, -4, -7",
        "(3, 2, 7)\n(1, -4, -7)",
        "3 & 2 & 7 \\\\\n1 & -4 & -7",
        "(3,2,7), (1,-4,-7)",
        "Sizes: 2, 3\n3,2,7\n1,-4,-7",
        "Loop 1,Loop 2,V\n3e0,2,7\n1e0,-4,-7",
        "x\ty\tb\n3\t2\t7\n1\t-4\t-7\n\nx = ?\ny = ?",
        "Eq1 | 3 2 7\nEq2 | 1 -4 -7",
        " Row │ x  y  b\n   1 │ 3  2  7\n   2 │ 1 -4 -7",
        "# exported on Monday\n3 2 | 7\n1 -4 | -7",
        "Homework 4, problem 2\nR1 3 2 7\nR2 1 -4 -7",
        "3 equations, 3 unknowns\n3,2,7\n1,-4,-7",
        "x,y,b\n3,2,7\nx,y,b\n1,-4,-7",
        "x,y,b\n-,-,-\n3,2,7\n1,-4,-7",
        "Element,x,y,b\nNa,3,2,7\nN,1,-4,-7",
        "Item,x,y,b\n7-Up,3,2,7\n3M,1,-4,-7",
        "Item,x,y,b\n#1,3,2,7\n#2,1,-4,-7",
        "g,x,y,b\nN,3,2,7\n,1,-4,-7",
        ",Unnamed: 0,x,y,b\n0,0,3,2,7\n1,1,1,-4,-7",
        "x,y,b,date\n3,2,7,2024-01-05\n1,-4,-7,2024-01-06",
        "x\ty\tb\n3\t2\t7\t(1)\n1\t-4\t-7\t(2)",
        "Mix,10%,20%,Total\nVolume,3,2,7\nAcid,1,-4,-7",
        "Region,2023,2024,Target\nNorth,3,2,7\nSouth,1,-4,-7",
        "Date,x,y,b\n1/5/2024,3,2,7\n1/6/2024,1,-4,-7",
        "5-2\t2\t7\n1\t-4\t-7",
        "S.No,x,y,b\n1,3,2,7\n2,1,-4,-7",
        "3;2;7,00 EUR\n1;-4;-7,00 EUR",
        "A =\t3\t2\t\tb =\t7\n\t1\t-4\t\t\t-7",
    ],
)
def test_clean_tables_ask_nothing(text):
    system, questions = table(text)
    assert (rows_of(system), questions) == (MEANT, [])


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        ("0,1,2\n3,2,7\n1,-4,-7", "first-row=header"),
        ("Product\t2022\t2023\t2024\nNorth\t3\t2\t7\nSouth\t1\t-4\t-7", "first-row=header"),
        ("Node\tV1\tV2\tI\n1\t3\t2\t7\n2\t1\t-4\t-7", "first-column=labels"),
        (",u,v,b\n7,3,2,7\n2,1,-4,-7", "first-column=labels"),
        ("3\t2\t$7.00\n1\t(4)\t($7.00)", "accounting=negative"),
        ("y,x1,x2\n7,3,2\n-7,1,-4", "side=named"),
        ("one,3,2,7\ntwo,1,-4,-7\nTotal,4,-2,0", "total=drop"),
        ("2024-10,3,2,7\n2024-11,1,-4,-7", "dates=labels"),
        ("2024/10,3,2,7\n2024/11,1,-4,-7", "dates=labels"),
        ("09/2024,3,2,7\n10/2024,1,-4,-7", "dates=labels"),
        ("Pack,250 g,500 g,Needed\nA,3,2,7\nB,1,-4,-7", "first-row=header"),
        ("Mix,10%,20%,30%\nA,3,2,7\nB,1,-4,-7", "first-row=header"),
        ("three,two,7\n3,2,7\n1,-4,-7", "first-row=header"),
        ("Season,x,y,b\n2022/23,3,2,7\n2023/24,1,-4,-7", "first-column=labels"),
        ("Eq,x,y,b\n1.1,3,2,7\n1.2,1,-4,-7", "first-column=labels"),
        ("x,y,result,Year\n3,2,7,2023\n1,-4,-7,2024", "last-labels=labels"),
        ("A,3,2,7\nB,1,-4,-7\nGesamtergebnis,4,-2,0", "total=drop"),
        ("3\t2\t7.0(2)\n1\t-4\t-7[3]", "brackets=drop"),
        ("3\t2\t7\n1\t-4\t3-10", "range=no"),
        ("x1\t3\t1\nx2\t2\t-4\nb\t7\t-7", "equations=columns"),
        ("row,col,value\n1,1,3\n1,2,2\n1,3,7\n2,1,1\n2,2,-4\n2,3,-7", "triplets=entries"),
        ("3 2 7\n# 1 -4 -7", "commented-rows=row"),
        ("3\t2\t\t1\t\t7\n1\t-4\t\t2\t\t-7", "middle-column=unknowns"),
        ("3 2\n1 -4\n\n7 -7", "b=below"),
        ("Item,10%,20%,30%\nA,3,2,7\nB,1,-4,-7", "first-row=header"),
        ("Total,4,-2,0\none,3,2,7\ntwo,1,-4,-7", "total=drop"),
        ("one,3,2,7\ntwo,1,-4,-7\nTotal cost,4,-2,0", "total=drop"),
        ("3 2 7\n1 -4 -7\nTotal 4 -2 0", "total=drop"),
        ("1. 3 2 7\n2. 1 -4 -7", "first-column=labels"),
        ("1 | 3 2 7\n2 | 1 -4 -7", "first-column=labels"),
        ("Store 12 3 2 7\nStore 40 1 -4 -7", "first-column=labels"),
        ("customer_id,x,y,b\n17,3,2,7\n42,1,-4,-7", "first-column=labels"),
        ("Part,x,y,b\n001,3,2,7\n007,1,-4,-7", "first-column=labels"),
        ("Jahr;x;y;b\n2020;3;2;7\n2024;1;-4;-7", "first-column=labels"),
        ("Age,x,y,b\n18-25,3,2,7\n26-35,1,-4,-7", "dates=labels"),
        ("x,y,b\n3,2,7 dollars\n1,-4,-7 dollars", "units=drop"),
        ("x,y,b\n3 hours,2,7\n1 hour,-4,-7", "leading-units=numbers"),
        ("Dose,x,y,b\n10 mg,3,2,7\n20 mg,1,-4,-7", "leading-units=labels"),
        ("x,y,z,b\n3,2,7,seven\n1,-4,-7,eight", "last-column=notes"),
        ("x,y,b,Total\n3,2,7,12\n1,-4,-7,-10", "side=end"),
        ("x,y,b\n3,2,7\n1,-4,-7\n\nx,1\ny,2", "second-table=working"),
        ("Food,,,\nA,3,2,7\nDrink,,,\nB,1,-4,-7", "headings=notes"),
        ("3,2,7\n1,-4,-7\nfive,six,seven", "last-row=note"),
        ("Over GF(7)\n3 2 7\n1 -4 -7", "modulus=none"),
        ("All values in thousands\n3 2 7\n1 -4 -7", "scale=none"),
    ],
)
def test_a_choice_ends_its_question(text, answer):
    assert {"assume": [answer]} in offered(text)
    system, questions = table(text, answer)
    assert (rows_of(system), questions) == (MEANT, [])


@pytest.mark.parametrize(
    ("text", "answer", "meant"),
    [
        ("3 2 7\n1 -4 -7\nTotal 4 -2 0", "total=keep", f"{MEANT}; 4 -2 | 0"),
        ("3,2,7\n1,-4,-7\n1,1,4\n5,-1,4", "total=drop", f"{MEANT}; 1 1 | 4"),
        ("1,2048/11\n3,4", "fraction=yes", "1 | 2048/11; 3 | 4"),
        ("2 - -1\n- 3 6\n4 1 -", "dash=zero", "2 0 | -1; 0 3 | 6; 4 1 | 0"),
        ("x,y,z\n1,2,3\n4,5,6\n7,8,0", "b=zero", "1 2 3 | 0; 4 5 6 | 0; 7 8 0 | 0"),
    ],
)
def test_a_choice_leads_to_the_other_system(text, answer, meant):
    assert {"assume": [answer]} in offered(text)
    assert rows_of(table(text, answer)[0]) == meant


@pytest.mark.parametrize("text", ["3;2;1.840\n1;4;3.200", "3\t2\t1.840 €\n1\t4\t3.200 €"])
def test_a_point_among_semicolons_or_euros_may_mark_thousands(text):
    assert offered(text) == [{"assume": ["point=decimal"]}, {"decimal": ","}]
    assert rows_of(table(text)[0]) == "3 2 | 46/25; 1 4 | 16/5"


def test_a_comment_is_no_header_over_row_numbers():
    assert rows_of(table("# x y z\n1 2 3 4\n2 1 0 3\n3 5 1 2")[0]) == "1 2 3 | 4; 2 1 0 | 3; 3 5 1 | 2"


@pytest.mark.parametrize(
    "text",
    ["g,x,y,b\nA,3,2,7\nA,1,-4,-7", "x,y,b,Result\n3,2,7,pass\n1,-4,-7,fail", "3,2,7,5 March\n1,-4,-7,6 March"],
)
def test_a_doubtful_column_of_words_warns_but_is_solved(text):
    system, questions = table(text)
    assert (rows_of(system), len(questions)) == (MEANT, 1)


def test_a_typo_makes_no_labels_of_a_column():
    with pytest.raises(BadInput, match="“R1” is not a number"):
        table("Loop 1,Loop 2,V\nR1,2,7\n1,-4,-7\n3,3,3")


def test_a_label_that_touches_an_entry_is_not_folded_with_it():
    system, _ = table("\n".join(f"Row {i}: {i % 7}, {i % 5}, {i}" for i in range(600)))
    assert system.a.doubles.tolist() == [[i % 7, i % 5] for i in range(600)]


def test_a_total_after_folded_rows_is_found_in_its_place():
    rows = [f"s{i},{i % 7},{i % 5},{i}" for i in range(600)]
    text = "\n".join([*rows, "Total,1,1,1", "last,2,2,-5"])
    assert table(text, "total=drop")[0].b.doubles.tolist() == [*range(600), -5]


@pytest.mark.parametrize("label", ["", "eq{},"])
def test_a_long_table_hides_no_odd_row(label):
    values = np.random.default_rng(1).integers(-99, 99, (300, 9))
    lines = [label.format(i) + ",".join(map(str, row)) for i, row in enumerate(values)]
    header = label.format("") + ",".join(f"c{j}" for j in range(9))
    text = "\n".join([header, *lines])
    system, _ = table(text)
    assert is_table(text) and system.unknowns == [f"c{j}" for j in range(8)]
    assert system.a.doubles.tolist() == system.a.exact.astype(int).tolist() == values[:, :8].tolist()
    lines[170] = label.format(170) + ",".join(["#REF!"] * 9)
    with pytest.raises(BadInput, match="Line 172"):
        table("\n".join([header, *lines]))


@pytest.mark.parametrize("separator", [" ", "\t", ","])
@pytest.mark.parametrize("prefix", ["", "u"])
def test_a_header_that_numbers_the_columns_between_two_names(separator, prefix):
    text = f"DOF 1 2 3 F\n{prefix}1 2 -1 0 7\n{prefix}2 -1 2 -1 8\n{prefix}3 0 -1 2 9"
    system = read(text.replace(" ", separator))
    assert system.a.dense.tolist() == [[2, -1, 0], [-1, 2, -1], [0, -1, 2]]
    assert system.b.dense.tolist() == [7, 8, 9] and not system.warnings
