"""What a valid tariff is: its records, the rules it obeys, and its pandera and Arrow schemas.

Only `cenik_schemas.frames` imports pandas and pandera, and only `cenik_schemas.arrow` imports pyarrow.
"""

FORMAT_VERSION = 2  # of everything in the output folder
