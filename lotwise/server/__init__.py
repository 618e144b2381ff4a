"""The dashboard's server, and its check of Host and Origin."""
