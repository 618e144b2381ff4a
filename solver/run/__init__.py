"""One run of one method: its options, its clock and best plan, and the compiling of its kernels."""
