"""What Kimms's model leaves out of the planning rules that it does have."""

from solver.model.problem import Instance


def beyond_assumptions(opening_stock: bool, problem: Instance) -> list[str]:
    """Each kind of data that the bound does not cover, with the first item or resource that has it."""
    outside = [
        ("items with no resource or with several", problem.items, problem.uses.sum(0) != 1),
        ("setup times", problem.items, problem.setup_time.any(0)),
        ("overtime, so max_overtime must be 0", problem.resources, problem.max_overtime.any(1)),
        ("opening stock", problem.items, (problem.initial_stock > 0) & (not opening_stock)),
        ("receipts", problem.items, problem.receipts.any(1)),
    ]
    return [f"{what} ({names[int(where.argmax())]})" for what, names, where in outside if where.any()]
