"""Tables, found by the positions of their cells. Each stage returns new frozen records.

lines/    a document's lines to rows of words, heads and values
down/     rows to tables whose rates or bands run down their side
across/   the other rows to tables whose rates or bands run across their top
parts     tables to the lists that they belong to
mending   a list's tables, with the labels that its arithmetic explains
readings  a list's tables to readings and findings
leftovers whatever no table has claimed, as text
"""
