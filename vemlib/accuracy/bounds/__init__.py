"""Guaranteed bounds. Read lower.py and upper.py first; enclose.py brings them together."""
