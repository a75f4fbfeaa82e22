"""What the names of written equations stand for, and what is said where that is in doubt."""

import pytest

from app.errors import BadInput
from app.limits import DEFAULT_LIMITS
from app.reading import Request, read
from tests.reading.test_equations import questions
from tests.reading.test_letters import rows


def chosen(text, *assume):
    return Request(text=text, assume=list(assume)).problem(DEFAULT_LIMITS)


def offered(text):
    try:
        choices = [choice for warning in questions(read(text)) for choice in warning.choices]
    except BadInput as refusal:
        choices = refusal.choices
    return [each for choice in choices for each in choice.request.get("assume", ())]


@pytest.mark.parametrize(
    ("text", "unknowns", "parameters", "expected"),
    [
        ("solve (Vin - V)/1000 = V/2000 for V", "V", "Vin", "-3/2000, -Vin/1000"),
        ("Solve for net: gross = net + tax", "net", "gross tax", "-1, -gross + tax"),
        ("Solve for cats: cats + dogs = 5, cats - dogs = 1", "cats dogs", "", "1, 1, 5; 1, -1, 1"),
        ("2*R25lo + R25hi = 3\nR25lo - 3*R25hi = 5", "R25hi R25lo", "", "1, 2, 3; -3, 1, 5"),
        ("k = 3\nkx + y = 1\n1/kx = y", "x y", "", "3, 1, 1; 1/3, -1, 0"),
        ("a(x + 1) = a^2", "x", "a", "a, a^2 - a"),
        ("x(1) + x[2] = 3\nx1 - x_2 = 1", "x1 x2", "", "1, 1, 3; 1, -1, 1"),
        ("Tcos60° = 5", "T", "", "1/2, 5"),
        ("Qd = 100 - 2P\nQs = 10 + 4P\nQd = Qs", "P Qd Qs", "", "2, 1, 0, 100; -4, 0, 1, 10; 0, 1, -1, 0"),
    ],
)
def test_names_are_settled_without_a_question(text, unknowns, parameters, expected):
    system = read(text)
    assert (system.unknowns, system.parameters, questions(system)) == (unknowns.split(), parameters.split(), [])
    assert rows(system) == expected


@pytest.mark.parametrize(
    ("text", "choice", "expected"),
    [
        ("I1(2 Ω) + I2(1 Ω) = 3 V\nI1(1 Ω) - I2(3 Ω) = 5 V", "units=unit", "2, 1, 3; 1, -3, 5"),
        ("(2 kΩ)I = 3 V", "units=scaled", "2000, 3"),
        ("R = 4.7k; C = 100n\nR*C*f = 1", "units=scaled", "47/100000, 1"),
        ("x + 2 m/s = 10 m/s", "units=unit", "1, 8"),
        ("x = -20°C", "degree_sign=unit", "1, -20"),
        ("Qd = 100 - 2P\nQs = 10 + 4P", "equilibrium=same", "2, 1, 100; -4, 1, 10"),
        ("2x+y=32x+y=3\nx-3y=5x-3y=5", "copies=once", "2, 1, 3; 1, -3, 5"),
        ("Solve for x: x = RM13", "amount=money", "1, 13"),
    ],
)
def test_a_choice_leads_to_what_was_meant(text, choice, expected):
    assert choice in offered(text)
    system = chosen(text, choice)
    assert (rows(system), questions(system)) == (expected, [])


@pytest.mark.parametrize("text", ["x mas 2y = 5\nx - y = 2", "Solve for x and y: xy = 3, x + y = 4"])
def test_a_stray_word_is_no_parameter(text):
    with pytest.raises(BadInput):
        read(text)


def test_a_twin_is_renamed_inside_a_long_sum():
    text = " + ".join(f"2x{k}" for k in range(1, 1000)) + " + 3X7 + x1000 = 1"
    assert chosen(text, "case=same").a.doubles.sum(axis=0)[6] == 5
