"""Slow, plain versions of the kernels, written from the papers' definitions."""
