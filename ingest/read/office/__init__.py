"""Workbooks and word-processor files, as their programs display them."""
