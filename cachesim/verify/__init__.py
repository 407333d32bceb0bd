"""Putting a plan to the test: demands, the three checks, the proof and the report."""
