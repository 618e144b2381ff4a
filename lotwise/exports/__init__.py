"""Every workbook and list that Lotwise writes."""
