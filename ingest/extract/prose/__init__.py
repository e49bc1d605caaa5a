"""Names, dates, prices and terms in sentences."""
