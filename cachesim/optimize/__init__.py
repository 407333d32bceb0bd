"""Linear programs with exact answers: HiGHS proposes a basis, and fractions confirm it."""
