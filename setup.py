"""cffi hooks into setuptools here; everything else is in pyproject.toml."""

from setuptools import setup

setup(cffi_modules=["build_ext.py:builder"])
