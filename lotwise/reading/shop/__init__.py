"""Stage 9: routings and their alternatives, changeovers, crews, shelf life and stores, as fields of the problem."""
