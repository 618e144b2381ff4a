"""The search over when each family runs, for plants whose setups are all shared by families."""
