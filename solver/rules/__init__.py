"""A file per planning rule, and the one evaluator that judges every plan by them."""
