"""Every workbook and list that Lotwise writes. The name is plural, or it would hide `lotwise.export`."""
