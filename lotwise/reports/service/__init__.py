"""Fill rates in words, and how large the forecast error has been."""
