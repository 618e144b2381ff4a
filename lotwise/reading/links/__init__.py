"""Stage 6: what one table means for another: one name for each thing, and the choices in routings."""
