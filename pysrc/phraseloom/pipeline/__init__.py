"""The public functions. They cut input into blocks, and map kernels over them in order."""
