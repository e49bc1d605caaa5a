"""What prices come to: bills, invoices, offers, and the difference between two lists."""
