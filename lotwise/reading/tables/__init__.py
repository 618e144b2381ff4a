"""Stage 5: from a block's rows to an editable table in the clean workbook's terms."""
