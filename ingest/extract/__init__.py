"""Lines of cells to price lists. This stage knows tariffs, and nothing about file formats."""
