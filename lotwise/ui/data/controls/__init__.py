"""What the Data page asks for beside the tables: settings, rates, units and statuses."""
