"""Plans without a solver or compiled code: MRP netting, and delaying what does not fit."""
