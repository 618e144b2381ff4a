"""The moves. Each adds, drops or shifts lots near one period, alone or for a group of items that run in step."""

import math

from solver.run.compiled import called, inlined
from solver.search.chance import draw, draw_step, uniform
from solver.search.records import NOWHERE
from solver.search.switch import odds
from solver.search.switch.carryovers import hand_over
from solver.search.switch.cells import batches_in, is_free, next_lot, put, resize
from solver.search.switch.records import MARK, OFF, SET_UP, Plant, Scratch, State


@inlined
def propose(plant: Plant, state: State, work: Scratch) -> int:
    """Changes some cells, and returns the period where it started."""
    adding, item, start = uniform(work) < odds.ADDING, 0, 0
    for _ in range(8):
        item, start = divmod(state.starts[draw(work, len(state.starts))], state.cells.shape[1])
        if (state.cells[item, start].ready == OFF) == adding:
            break
    cell = state.cells[item, start]
    if cell.ready != OFF and not cell.batches and draw(work, 2):
        resize(plant, state, work, item, start, 0)
    elif cell.batches and plant.has_carryover and uniform(work) < odds.CLAIMING:
        _claim_carryover(plant, state, work, item, start)
    else:
        _steps(plant, state, work, item, start)
    return start


@inlined
def _steps(plant: Plant, state: State, work: Scratch, item: int, period: int) -> None:
    """Further steps make room for the first: the item's next lot follows, or a rival goes the other way."""
    adding = not state.cells[item, period].batches
    step = 0 if adding or uniform(work) < odds.DROPPING else draw_step(work)
    for _ in range(odds.MOST_STEPS):
        if step and plant.items[item].batch and uniform(work) < odds.PASSING:
            target = neighbour(state, work, item, period, 1 if step > 0 else -1)
            transfer(plant, state, work, item, period, target, some(state, work, item, period))
            step = target - period
        else:
            for member in range(_gather(plant, state, work, item, period)):
                _step(plant, state, work, work.group[member, 0], work.group[member, 1], step)
        luck, side = uniform(work), 2 * draw(work, 2) - 1
        if luck < odds.NEXT_LOT:
            period = next_lot(state, item, period + step * (step * side > 0), side)
            step = step if step and draw(work, 4) else side if adding else -side
        elif luck < odds.NEXT_LOT + odds.RIVAL:
            period, step = (period + step, -step) if step else (period, side) if adding else (period - side, side)
            item = _rival(plant, state, work, item, period)
        else:
            return
        adding = False
        if item == NOWHERE or not batches_in(state, item, period):
            return


@inlined
def _step(plant: Plant, state: State, work: Scratch, item: int, period: int, step: int) -> None:
    """Adds a lot where there is none. Else it shifts it, or with no step drops it."""
    had = state.cells[item, period].batches
    if plant.items[item].batch:
        other = period + step if step else neighbour(state, work, item, period, 2 * draw(work, 2) - 1)
        source, target = (period, other) if had else (other, period)
        transfer(plant, state, work, item, source, target, had or some(state, work, item, other))
    elif is_free(state, item, period):
        resize(plant, state, work, item, period, 1 - had)
        if step and is_free(state, item, period + step):
            resize(plant, state, work, item, period + step, 1)


@inlined
def _rival(plant: Plant, state: State, work: Scratch, item: int, period: int) -> int:
    """Another item that runs in the period on one of the item's resources."""
    routes = plant.items[item + 1].routes - plant.items[item].routes
    if routes:
        resource = plant.routes[plant.items[item].routes + draw(work, routes)].resource
        users = plant.on_resource[plant.first_on[resource] : plant.first_on[resource + 1]]
        offset = draw(work, len(users))
        for place in range(-offset, len(users) - offset):
            if users[place] != item and batches_in(state, users[place], period):
                return users[place]
    return NOWHERE


@inlined
def _gather(plant: Plant, state: State, work: Scratch, item: int, period: int) -> int:
    """Fills `group` with the item and those parents and components that are on or off in step with it."""
    work.counts[MARK] += 1
    is_on, mark, size = state.cells[item, period].batches > 0, work.counts[MARK], 1
    work.group[0, 0], work.group[0, 1], work.marks[item] = item, period, mark
    if uniform(work) < odds.ALONE:
        return 1
    luck, share = uniform(work), odds.JOINING if uniform(work) < odds.PARTLY else 1.0
    is_exclusive = is_on and uniform(work) < odds.EXCLUSIVE
    for down in range(int(luck < odds.ONLY_COMPONENTS), 1 + int(luck < 1 - odds.ONLY_PARENTS)):
        done = 0
        while done < size:
            member, when, done = work.group[done, 0], work.group[done, 1], done + 1
            own, after = plant.items[member], plant.items[member + 1]
            for line in (
                plant.components[own.components : after.components]
                if down
                else plant.parents[own.parents : after.parents]
            ):
                other, then = line.item, when + line.later
                joins = work.marks[other] != mark and is_free(state, other, then) and uniform(work) < share
                if not joins or (state.cells[other, then].batches > 0) != is_on:
                    continue
                if not (down and is_exclusive and _feeds_outsider(plant, state, work, other, when)):
                    work.group[size, 0], work.group[size, 1], work.marks[other] = other, then, mark
                    size += 1
    return size


@inlined
def _feeds_outsider(plant: Plant, state: State, work: Scratch, item: int, period: int) -> bool:
    outsiders = 0
    for line in plant.parents[plant.items[item].parents : plant.items[item + 1].parents]:
        outsiders += work.marks[line.item] != work.counts[MARK] and batches_in(state, line.item, period) > 0
    return outsiders > 0


@inlined
def _claim_carryover(plant: Plant, state: State, work: Scratch, item: int, period: int) -> None:
    """The item carries its setup into the period or out of it, and gets ready on the other side if it is not."""
    other, data = period + 2 * draw(work, 2) - 1, plant.items[item]
    if data.routes == plant.items[item + 1].routes or other == state.cells.shape[1]:
        return
    if is_free(state, item, other) and state.cells[item, other].ready == OFF:
        if other < period and state.cells[item, other].least and uniform(work) < odds.IDLE_SETUP:
            put(plant, state, work, item, other, SET_UP, 0)
        elif data.batch:
            transfer(plant, state, work, item, period, other, some(state, work, item, period))
        else:
            resize(plant, state, work, item, other, 1)
    hand_over(plant, state, work, plant.routes[data.routes].resource, max(period, other), item)


@inlined
def neighbour(state: State, work: Scratch, item: int, period: int, side: int) -> int:
    """The period of the item's next lot on that side, or now and then none."""
    return -1 if uniform(work) < odds.UNMATCHED else next_lot(state, item, period, side)


@inlined
def some(state: State, work: Scratch, item: int, period: int) -> int:
    """Of a lot's batches."""
    return 1 if uniform(work) < odds.ONE_BATCH else 1 + draw(work, batches_in(state, item, period))


@called
def transfer(plant: Plant, state: State, work: Scratch, item: int, source: int, target: int, count: int) -> None:
    """At least so many batches, as the minimum lot asks. Either period may be outside the horizon."""
    horizon = state.cells.shape[1]
    if (0 <= source < horizon) != is_free(state, item, source) or (0 <= target < horizon) != is_free(
        state, item, target
    ):
        return
    had, has = batches_in(state, item, source), batches_in(state, item, target)
    if 0 <= target < horizon:
        count = max(count, _fewest(plant, state, item, target) - has)
    if had:
        left = had - count if had - count >= _fewest(plant, state, item, source) else 0
        resize(plant, state, work, item, source, left)
        count = max(count, had - left)
    if 0 <= target < horizon:
        resize(plant, state, work, item, target, has + count)


@inlined
def _fewest(plant: Plant, state: State, item: int, period: int) -> int:
    return math.ceil(state.cells[item, period].least / plant.items[item].batch - 1e-9)
