"""The papers' methods, a file or folder per paper."""
