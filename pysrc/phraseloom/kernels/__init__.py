"""The C kernels. csrc/phraseloom.h describes each; `C` holds its functions and constants."""

from phraseloom.kernels.binding import Buffer, C, Call, Fields, Text, fields_of, new, run

__all__ = ["Buffer", "C", "Call", "Fields", "Text", "fields_of", "new", "run"]
