"""Pages, mail and spreadsheets for people. A document's text stays text in all of them."""
