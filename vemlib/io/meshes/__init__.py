"""One reader for each mesh format. A reader parses; repairing and checking come afterwards."""
