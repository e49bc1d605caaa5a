"""Writers that turn a document's blocks into the bytes of one kind of file. They know no tariffs."""
