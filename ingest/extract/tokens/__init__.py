"""Text to figures, units, dates, rates, bands and concepts. Knows no layout."""
