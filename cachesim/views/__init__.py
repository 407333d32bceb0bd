"""Showing results: terminal, CSV, JUnit, plots and the demo page. Nothing is computed here."""
