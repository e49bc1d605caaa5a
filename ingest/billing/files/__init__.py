"""The files that invoices are made from: tables of points, meter readings, market prices and exchange rates."""
