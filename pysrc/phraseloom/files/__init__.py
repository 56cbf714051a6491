"""Formats and files: opening, decompressing, cutting into chunks, and atomic writing."""
