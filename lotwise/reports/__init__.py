"""What a plan means, as figures, tables and sentences. The screen and the workbook show the same reports."""
