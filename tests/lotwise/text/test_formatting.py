import math

import pytest

from lotwise.text.formatting import (
    count,
    escape_markdown,
    escape_plotly,
    listing,
    money,
    number,
    percent,
    shorten,
    when,
)


@pytest.mark.parametrize(
    ("value", "text"),
    [(1234567.8, "1,234,568"), (100, "100"), (999.96, "1,000"), (12.345678, "12.35"), (0.0000234, "0.0000234"),
     (-1e-12, "0"), (-2.5, "-2.5"), (math.nan, "-"), (None, "-")],
)  # fmt: skip
def test_number(value, text):
    assert number(value) == text


def test_money_and_percent():
    assert [money(amount) for amount in (1234.56, 12.5, 130.0, -0.001)] == ["1,235", "12.50", "130", "0"]
    assert [percent(share) for share in (0.1254, math.inf)] == ["12.5%", "-"]


def test_wording():
    assert [count(1, "lot"), count(2000, "lot")] == ["1 lot", "2,000 lots"]
    assert [listing("ABCDE"[:size]) for size in (0, 1, 3, 5)] == ["", "A", "A, B and C", "A, B, C and 2 more"]
    assert shorten("Gearbox housing, cast, 0017", 13) == "Gearbox …0017"
    assert [when("W2"), when("2"), when("2", "3")] == ["W2", "period 2", "periods 2 and 3"]


def test_markup_is_escaped():
    assert escape_markdown("[a](b)\n# *c*") == r"\[a\]\(b\) \# \*c\*"
    assert escape_plotly("<b>%{x}&</b>") == "&lt;b&gt;&#37;{x}&amp;&lt;/b&gt;"
