"""Fill rates and buffers under a forecast error, what they cost, and how large the error has been."""
