"""The second way to read: text that has lost its table, by the order of its figures and by their arithmetic.

From text to figures:  text -> numbers -> twins -> scene (with heads and phrases)
From figures to names: rows, columns     where a label or a head still stands before an unbroken run
                       power, gas        from sums (sums, order), the ladder (ladders), constants and the book
                       tiles, series     where no total is printed, from the cells that the book leaves over
To one reading:        accounting        every figure is explained and in its place (strays), in a whole text (endings)
                       solving           exactly one such reading, for each list of the document (parts)
"""
