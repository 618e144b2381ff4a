"""Buffers, and the price of service."""
