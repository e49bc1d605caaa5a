"""The book of regulated prices: what ships, what users import, and what published lists print."""
