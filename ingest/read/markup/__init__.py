"""Web pages, as a browser shows them on a desktop screen before any script has run."""
