"""The rules that a price list obeys. Each takes one list and yields its faults; `cenik_schemas.frames` runs them."""
