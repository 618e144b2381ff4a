"""The moves. Each changes one lane near one period, mostly for a group of items whose lots feed each other."""

from solver.run.compiled import inlined
from solver.search.chance import draw, draw_step, uniform
from solver.search.vector.backlog_moves import balance_lags, hand_over_lag, nudge_lag
from solver.search.vector.edits import NOBODY, is_on, new_mark, next_lot, rival, switch, touch
from solver.search.vector.records import Block, Decoded, Pattern, Scratch, signed

ADD = 0.5  # a new lot; otherwise the move is on an existing one
FORCE, CLAIM, LAG = 0.06, 0.15, 0.3  # allow overtime; claim the carryover; change what is served late
REMOVE = 0.25  # rather than shift
FOLLOW, SWAP = 0.18, 0.2  # a further step with the item's next lot; with a rival's
ALONE, ONLY_COMPONENTS, ONLY_PARENTS = 0.15, 0.5, 0.15  # who joins the group
PARTLY, JOINING = 0.4, 0.7  # whether only some join, and how many
EXCLUSIVE = 0.5  # components that also feed a lot outside the group stay


@inlined
def propose(block: Block, pattern: Pattern, now: Decoded, work: Scratch, period: int, lane: int, item: int) -> None:
    """A random move on the item, or with NOBODY on a random one."""
    if item == NOBODY:
        adding = uniform(work) < ADD
        for _ in range(5):
            item = signed(block.movable[draw(work, len(block.movable))])
            if is_on(pattern, period, item, lane) != adding:
                break
    adding = not is_on(pattern, period, item, lane)
    if not adding:
        luck = uniform(work)
        if luck < FORCE:
            touch(pattern, work, period, item)
            pattern.choices[period, item].forced ^= 1 << lane
            return
        if block.carryover and luck > 1 - CLAIM:
            _claim_carryover(block, pattern, work, period, item, lane)
            return
        if block.items[item].may_lag and uniform(work) < LAG:
            nudge_lag(block, pattern, now, work, period, item, lane)
            return

    step = 0 if adding or uniform(work) < REMOVE else draw_step(work)
    # Up to two more steps make room for the first: the item's next lots follow, or a rival gives way.
    for _ in range(3):
        size = _gather(block, pattern, work, period, item, lane)
        for member in range(size):
            other, when = work.group[member, 0], work.group[member, 1]
            forced = pattern.choices[when, other].forced >> lane & 1
            switch(block, pattern, work, when, other, lane, adding)
            if step:
                switch(block, pattern, work, when + step, other, lane, True)
                if forced and is_on(pattern, when + step, other, lane):
                    pattern.choices[when + step, other].forced |= 1 << lane
            if block.items[other].may_lag and draw(work, 2):
                balance_lags(block, pattern, now, work, min(when, when + step), max(when, when + step), other, lane)
            elif block.items[other].may_lag:
                hand_over_lag(block, pattern, now, work, when, step, other, lane)
        luck = uniform(work)
        if luck < FOLLOW:
            side = 2 * draw(work, 2) - 1
            start = max(period, period + step) if side > 0 else min(period, period + step)
            period = next_lot(pattern, start, side, item, lane)
            step = step if step and draw(work, 4) else side if adding else -side
        elif luck < FOLLOW + SWAP:
            period, step = period + step, -step if step else draw_step(work) if adding else 0
            if not step:
                step = draw_step(work)
                period -= step
            item = rival(block, pattern, work, period, item, lane)
        else:
            return
        adding = False
        if item == NOBODY or not is_on(pattern, period, item, lane):
            return


@inlined
def _gather(block: Block, pattern: Pattern, work: Scratch, period: int, item: int, lane: int) -> int:
    """Fills `work.group` with the item and those components and parents that are on or off in step with it."""
    state, mark, size, done = is_on(pattern, period, item, lane), new_mark(work), 1, 0
    work.group[0, 0], work.group[0, 1], work.marks[0, item] = item, period, mark
    if uniform(work) < ALONE:
        return 1
    luck = uniform(work)
    down, up = luck >= ONLY_PARENTS, luck < 1 - ONLY_COMPONENTS
    share = 1024 if uniform(work) > PARTLY else signed(1024 * JOINING)
    exclusive = state and uniform(work) < EXCLUSIVE
    for direction in range(2):
        if not (down if direction else up):
            continue
        lines, done = block.components if direction else block.parents, 0
        while done < size:
            member, when = work.group[done, 0], work.group[done, 1]
            done += 1
            data, after = block.items[member], block.items[member + 1]
            start, end = (data.components, after.components) if direction else (data.parents, after.parents)
            for index in range(start, end):
                other, lead_time = lines[index].item, signed(lines[index].lead_time)
                then = when - lead_time if direction else when + lead_time
                if work.marks[0, other] == mark or not 0 <= then < len(pattern.choices):
                    continue
                if is_on(pattern, then, other, lane) != state or draw(work, 1024) >= share:
                    continue
                if direction and exclusive and _feeds_outsider(block, pattern, work, when, other, lane, mark):
                    continue
                work.group[size, 0], work.group[size, 1], work.marks[0, other] = other, then, mark
                size += 1
    return size


@inlined
def _feeds_outsider(
    block: Block, pattern: Pattern, work: Scratch, period: int, item: int, lane: int, mark: int
) -> bool:
    for index in range(block.items[item].parents, block.items[item + 1].parents):
        parent = block.parents[index].item
        if work.marks[0, parent] != mark and is_on(pattern, period, parent, lane):
            return True
    return False


@inlined
def _claim_carryover(block: Block, pattern: Pattern, work: Scratch, period: int, item: int, lane: int) -> None:
    """The item carries its setup into this period or out of it, running on both sides if it does not yet."""
    period += draw(work, 2)
    if not 0 < period < len(pattern.choices):
        return
    for index in range(block.items[item].routes, block.items[item].ties):
        resource = block.routes[index].resource
        for place in range(block.resources[resource].items, block.resources[resource + 1].items):
            other = block.on_resource[place]
            if pattern.choices[period, other].keeps >> lane & 1:
                touch(pattern, work, period, other)
                pattern.choices[period, other].keeps &= ~(1 << lane)
    touch(pattern, work, period, item)
    pattern.choices[period, item].keeps |= 1 << lane
    for when in range(period - 1, period + 1):
        switch(block, pattern, work, when, item, lane, True)
