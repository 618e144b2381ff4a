"""Playing the weeks forward: two policies plan anew in every period, and meet the same demand in the same shop."""
