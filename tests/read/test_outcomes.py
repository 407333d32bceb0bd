"""Each recorded input still has its outcome. `switch_off.py` tells which rules they need."""

import pytest

from tests.read.outcomes import outcome, records

PARTS = 4


@pytest.mark.parametrize("part", range(PARTS))
def test_each_input_has_its_recorded_outcome(part):
    for record in records()[part::PARTS]:
        assert outcome(record) == record["outcome"], record["text"]
