"""GraphML, as its many writers and readers have it."""
