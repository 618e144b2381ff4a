"""Workbooks out: safe cells, the input sheets and the template."""
