"""Lower bounds under shop rules, from a linear program that holds every plan worth having."""
