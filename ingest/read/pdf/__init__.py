"""PDF files, read as a person sees them.

`rewriting` makes annotations part of the page, `objects` and `words` take its content from PDFium, `visibility`,
`strikes` and `signs` decide what of it is seen, and `reading` chooses between that text, OCR and the second readers.
"""

from ingest.read.pdf.pictures import pictures_of
from ingest.read.pdf.reading import read_pdf

__all__ = ["pictures_of", "read_pdf"]
