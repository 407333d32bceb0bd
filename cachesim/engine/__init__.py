"""Algebra over GF(2), and the work on bytes. Nothing here knows a scheme."""
