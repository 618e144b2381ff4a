"""Moves on a period's order, which says whose lot is cut when a resource is full."""

from solver.run.compiled import inlined
from solver.search.chance import draw
from solver.search.vector.edits import NOBODY, is_on, new_mark
from solver.search.vector.records import Block, Decoded, Pattern, Scratch, signed


@inlined
def give_way(block: Block, pattern: Pattern, now: Decoded, work: Scratch, period: int) -> int:
    """Puts a random lot on a full resource, and its components, behind its rivals. Returns its item, or NOBODY."""
    item, resource = _on_full_resource(block, pattern, now, work, period)
    if item == NOBODY:
        return NOBODY
    order, mark, kept, held = pattern.order[period], new_mark(work), 0, 0
    rivals = signed(block.resources[resource + 1].items) - signed(block.resources[resource].items)
    for position in range(len(order)):
        other = order[position]
        rivals -= _uses(block, other, resource)
        if other == item or work.marks[0, other] == mark:
            work.queue[held] = other
            held += 1
            for index in range(block.items[other].components, block.items[other + 1].components):
                if not block.components[index].lead_time:
                    work.marks[0, block.components[index].item] = mark
        else:
            order[kept] = other
            kept += 1
        if not rivals:
            break
    for index in range(held):
        order[kept + index] = work.queue[index]
    return item


@inlined
def _uses(block: Block, item: int, resource: int) -> bool:
    found = False
    for index in range(block.items[item].routes, block.items[item + 1].routes):
        found |= block.routes[index].resource == resource
    return found


@inlined
def _on_full_resource(block: Block, pattern: Pattern, now: Decoded, work: Scratch, period: int) -> tuple[int, int]:
    for _ in range(8 if len(block.routes) else 0):
        item = signed(block.movable[draw(work, len(block.movable))])
        for index in range(block.items[item].routes, block.items[item + 1].routes):
            resource = signed(block.routes[index].resource)
            if now.overload[period, resource] > -1e-6 and is_on(pattern, period, item, 0):
                return item, resource
    return NOBODY, NOBODY


@inlined
def by_urgency(block: Block, pattern: Pattern, now: Decoded, work: Scratch, period: int) -> None:
    """Orders each resource's items by what cutting them costs, as far as parents coming first allows.

    The order is filled from the back, starting with the resources deepest in the BOM.
    """
    order, mark, ranked = pattern.order[period], new_mark(work), work.queue
    place = len(order)
    for resource in range(len(work.room) - 1, -1, -1):
        count = 0
        for index in range(block.resources[resource].items, block.resources[resource + 1].items):
            item, spot = block.on_resource[index], count
            while spot and now.urgency[period, ranked[spot - 1]] > now.urgency[period, item]:
                ranked[spot] = ranked[spot - 1]
                spot -= 1
            ranked[spot] = item
            count += 1
        for spot in range(count):
            place = _place(block, pattern, work, period, ranked[spot], place, mark)
    for item in range(len(order) - 1, -1, -1):
        place = _place(block, pattern, work, period, item, place, mark)


@inlined
def _place(block: Block, pattern: Pattern, work: Scratch, period: int, item: int, place: int, mark: int) -> int:
    """Writes the item before `place`, behind it first whichever of its components are not placed yet."""
    if work.marks[0, item] == mark:
        return place
    stack, depth = work.group, 1
    stack[0, 0], stack[0, 1], work.marks[0, item] = item, block.items[item].components, mark
    while depth:
        current, index = stack[depth - 1, 0], stack[depth - 1, 1]
        if index == block.items[current + 1].components:
            place, depth = place - 1, depth - 1
            pattern.order[period, place] = current
            continue
        line = block.components[index]
        stack[depth - 1, 1] += 1
        if not line.lead_time and work.marks[0, line.item] != mark:
            stack[depth, 0], stack[depth, 1], work.marks[0, line.item] = (
                line.item,
                block.items[line.item].components,
                mark,
            )
            depth += 1
    return place
