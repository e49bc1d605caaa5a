"""The stages put together: reading in worker processes, publishing, review and verification."""
