"""Pitakaso, Almeder, Doerner and Hartl: lot-sizing rules and the ant system without capacity."""
