"""The account of the files as tables: to be held against the ERP's own counts and totals."""

import pandas as pd

from lotwise.data.account import accounts_of
from solver.model.problem import Problem


def rows_read(problem: Problem) -> pd.DataFrame:
    """For each table the rows that were used, and those that were left out for each reason."""
    lines = []
    for account in accounts_of(problem):
        source = account.title, account.place or "Typed in"
        lines.append((*source, account.rows, account.quantity, "Used"))
        lines += [(*source, account.rows, None, sentence) for sentence in account.joined]
        lines += [(*source, each.rows, each.quantity, f"Left out: rows {each.reason}") for each in account.left_out]
    return pd.DataFrame(lines, columns=["Table", "From", "Rows", "Quantity", "What became of them"]).astype(
        {"Quantity": float}
    )


def columns_read(problem: Problem) -> pd.DataFrame:
    lines = [(each.title, each.place, *role) for each in accounts_of(problem) for role in each.roles]
    table = pd.DataFrame(lines, columns=["Table", "From", "Column", "Taken for", "Total in the file"])
    return table.astype({"Total in the file": float})
