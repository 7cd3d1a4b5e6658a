"""Comparing printed text, in which another processor may round the last digit the other way."""

import re
from decimal import Decimal

# A whole number is a count, and must be exact, unless it is a percentage or has an exponent.
_NUMBER = re.compile(r"(-?\d+(?:\.\d*)?e[-+]?\d+|-?\d+\.\d+|-?\d+\.(?=[\s,\]])|-?\d+(?=%))")


def agree(one, other):
    """Whether two texts are equal, but for spaces and one unit in the last digit of a number."""
    one, other = _NUMBER.split(one), _NUMBER.split(other)
    if [text.split() for text in one[::2]] != [text.split() for text in other[::2]]:
        return False
    return all(map(_within_one_unit, one[1::2], other[1::2]))


def _within_one_unit(one, other):
    a, b = Decimal(one), Decimal(other)
    if one.endswith(".") and other.endswith("."):  # NumPy leaves out the zeros of 2.000
        return a == b
    last_digit = min(a.as_tuple().exponent, b.as_tuple().exponent)
    return abs(a - b) <= Decimal(10) ** last_digit


class Printed(str):
    """Text that differs from another only if the two do not `agree`. nbval compares with `!=`."""

    def __ne__(self, other):
        return not agree(self, other)
