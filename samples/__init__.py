"""Price lists of invented suppliers, each with the values that a reader must find in it."""
