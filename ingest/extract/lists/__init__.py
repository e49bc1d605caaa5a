"""Drafts, from either way of reading, to price lists."""
