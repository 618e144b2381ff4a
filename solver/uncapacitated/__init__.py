"""Lot sizing without capacity, one item after another (Pitakaso, Almeder, Doerner and Hartl)."""
