"""Plans side by side: scenarios, sweeps and methods."""
