"""Formats and files: opening, decompressing, cutting into chunks, and writing whole or not at all."""
