"""Placement, delivery and decoding as separate steps on real files."""
