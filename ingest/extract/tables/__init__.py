"""Cells with positions to strips of values under heads."""
