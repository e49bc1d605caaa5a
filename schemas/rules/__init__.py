"""The rules that a price list obeys. Each takes one list and yields its faults; `schemas.frames` runs them."""
