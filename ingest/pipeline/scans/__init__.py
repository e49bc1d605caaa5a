"""What a scan needs beyond a text: figures read again, garbled ones taken from the book, and doubts."""
