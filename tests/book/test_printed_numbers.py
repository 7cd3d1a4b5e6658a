"""nbval lets the last printed digit differ by one, and nothing else."""

import pytest
from printed_numbers import agree


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("rate 0.97", "rate 0.98"),
        ("9.99", "10.0"),
        ("[2.    4.999]", "[1.999 5.   ]"),
        ("error 9e-06", "error 1e-05"),
        ("| -0.00 | 54% |", "| 0.00 | 55% |"),
    ],
)
def test_the_last_digit_may_differ(one, other):
    assert agree(one, other)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("1.23", "1.33"),
        ("0.975", "0.977"),
        ("1.2e-05", "1.2e-06"),
        ("[2. 5.]", "[3. 5.]"),
        ("dimension 45", "dimension 46"),
        ("0.5 True", "0.5 False"),
        ("0.5", "-0.5"),
        ("0.5 0.5", "0.5"),
    ],
)
def test_any_other_difference_counts(one, other):
    assert not agree(one, other)
