"""The public functions, which `ingest` exports. The command line and the review desk are thin skins over these."""
