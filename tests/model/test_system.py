from fractions import Fraction

import numpy as np
import pytest

from cachesim import InputError, System
from cachesim.model.names import read_demand
from cachesim.model.numbers import byte_count, exact_text


@pytest.mark.parametrize(
    "caches",
    [
        "2,2,3/2,0.1",
        "2x2, 1.5, 1/10",
        " [2 × 50%, 37.5 %, 1e-1,] ",
        [2, 2.0, "3/2", 0.1],
        np.array([2, 2, 1.5, 0.1]),
        (size for size in ["2x2", Fraction(3, 2), "0.10"]),
    ],
)
def test_sizes_are_read_exactly(caches):
    assert System(4, caches).caches == (2, 2, Fraction(3, 2), Fraction(1, 10))


@pytest.mark.parametrize(
    ("files", "caches", "cause"),
    [
        (4, "5,1", "user 1 has a cache of 5"),
        (4, "1,-1", "user 2 has a cache of -1"),
        (4, "1,,1", "must be a number"),
        (4, "1 1", "must be a number"),
        (4, "1/0", "divides by zero"),
        (4, "0x1", "at least 1"),
        (4, "", "no caches"),
        (4, 2, "one size per user"),
        (4, [True], "must be a number"),
        (4, [float("nan")], "must be a number"),
        (0, "0", "at least 1"),
        (2.5, "1", "whole number"),
    ],
)
def test_bad_systems_name_the_cause(files, caches, cause):
    with pytest.raises(InputError, match=cause):
        System(files, caches)


@pytest.mark.parametrize(
    ("text", "count"),
    [("1", 1), ("1MiB", 2**20), ("4kB", 4000), ("4k", 4096), ("1e3", 1000), ("7 bytes", 7)],
)
def test_byte_counts(text, count):
    assert byte_count(text, "size") == count


@pytest.mark.parametrize("text", ["0", "-1", "1.5", "MiB", "1 parsec", ""])
def test_bad_byte_counts(text):
    with pytest.raises(InputError, match="whole number of bytes"):
        byte_count(text, "size")


@pytest.mark.parametrize("demand", ["1,2,2", "A, B, b", "(a,2,B)", "ABB", "1 2 2", [1, "B", 2]])
def test_spellings_of_a_demand(demand):
    assert read_demand(demand, files=2, users=3) == (0, 1, 1)


def test_integers_of_any_length_can_be_written():
    assert exact_text(Fraction(10**5000, 3)) == "1" + "0" * 5000 + "/3"
