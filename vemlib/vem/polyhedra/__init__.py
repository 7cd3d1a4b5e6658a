"""The virtual element in three dimensions. Read faces.py first, and then element.py."""
