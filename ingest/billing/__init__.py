"""What prices come to: a year's bill, and the difference between two lists."""
