"""Pencils in files. Start with files.py."""
