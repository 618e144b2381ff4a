"""The optimiser, on NumPy arrays. It knows nothing of files or pages; `lotwise` is the public interface."""
