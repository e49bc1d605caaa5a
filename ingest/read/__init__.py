"""Files to lines of cells. This stage knows formats, and nothing about tariffs."""
