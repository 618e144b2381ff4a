"""What a rule is, and the ledger into which it enters its figures."""
