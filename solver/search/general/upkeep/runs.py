"""The lots' runs in time. On a resource they never overlap: those that a move presses give way."""

from typing import Any

from solver.run.compiled import called, inlined
from solver.search.chance import draw, uniform
from solver.search.general.upkeep import odds
from solver.search.general.upkeep.journal import touch_queue, touch_run, touch_slot, touch_span
from solver.search.general.upkeep.prices import batches_in
from solver.search.general.upkeep.queues import changeover, place_of, route_before
from solver.search.general.upkeep.records import Plant, Scratch, State
from solver.search.records import NOWHERE


@inlined
def share_at(plant: Plant, resource: int, period: int, time: float) -> float:
    days = plant.days
    time = min(max(time, days.openings[period]), days.openings[period + 1] - 1e-9)
    day = int(time)
    low = days.readings[resource, day]
    return low + (time - day) * (days.readings[resource, day + 1] - low) - period


@inlined
def time_at(plant: Plant, resource: int, period: int, share: float, is_end: bool) -> float:
    """Work begins after days off, and ends before them."""
    readings, day, last = plant.days.readings, plant.days.openings[period], plant.days.openings[period + 1] - 1
    reading = period + min(max(share, 0.0), 1.0)
    beyond = min(max(reading + (-1e-11 if is_end else 1e-11), period + 1e-11), period + 1 - 1e-11)
    while day < last and readings[resource, day + 1] < beyond:
        day += 1
    low = readings[resource, day]
    return day + min(max((reading - low) / (readings[resource, day + 1] - low), 0.0), 1.0)


@inlined
def making_share(plant: Plant, state: State, route: int, period: int) -> float:
    data = plant.routes[route]
    quantity = state.lots[data.way, period].quantity
    count = batches_in(plant.ways[data.way], quantity)
    hours = data.unit_time * quantity + data.batch_time * count + data.repeat_time * max(count - 1, 0)
    return hours / max(state.times.spans[data.resource, period].hours, hours, 1e-9)


@called
def place(plant: Plant, state: State, work: Scratch, way: int, period: int, goes_last: bool) -> None:
    """A new lot, so that it meets its deadline if it has one."""
    data, openings = plant.days.ways[way], plant.days.openings
    last = state.times.runs[data.last, period]
    due = openings[period] + uniform(work) * (openings[period + 1] - openings[period])
    if last.asked == work.move[0].stamp:
        due = last.deadline - data.hold_days
    due = openings[period + 1] + data.lead_days if goes_last else due
    start = due - data.lead_days
    if data.last < len(plant.routes) and not (data.flows and draw(work, 2)):
        resource = plant.routes[data.last].resource
        length = max(making_share(plant, state, data.first, period), making_share(plant, state, data.last, period))
        share = share_at(plant, resource, period, due) - length
        start = min(start, time_at(plant, resource, period, share, False))
    is_kept = data.last < len(plant.routes) and plant.resources[plant.routes[data.first].resource].is_ordered
    start_at(plant, state, work, way, period, start, not (goes_last or (is_kept and uniform(work) < odds.KEEPS_PLACE)))


@called
def start_at(plant: Plant, state: State, work: Scratch, way: int, period: int, time: float, passes: bool) -> None:
    """The lot begins to be made then, each step close behind the last. It `passes` others, or pushes them."""
    row, ends = plant.days.ways[way].first, 0.0
    if row >= len(plant.routes):
        run = touch_run(state, work, row, period)
        run.begins = run.ends = min(max(time, plant.days.openings[period]), plant.days.openings[period + 1] - 1e-3)
        run.batches = 1
        return
    while row != NOWHERE:
        resource, length = plant.routes[row].resource, making_share(plant, state, row, period)
        making = max(share_at(plant, resource, period, time), share_at(plant, resource, period, ends) - length)
        run = shift(plant, state, work, row, period, min(making, 1 - length), passes)
        row, time, ends = plant.days.next_steps[row], run.begins, run.ends


@inlined
def shift(plant: Plant, state: State, work: Scratch, route: int, period: int, making: float, passes: bool) -> Any:
    resource, run = plant.routes[route].resource, touch_run(state, work, route, period)
    setup = plant.routes[route].setup_time / max(state.times.spans[resource, period].hours, 1e-9)
    is_new = state.lots[plant.routes[route].way, period].stamp == work.move[0].stamp
    runs, length = state.times.runs, making_share(plant, state, route, period)
    first, at = plant.resources[resource].queue, place_of(plant, state, route, period)
    to, count = 0, touch_slot(state, work, resource, period).lots
    for other in state.queues[period, first : first + count]:
        to += other != route and runs[other, period].start + runs[other, period].end < 2 * making - setup + length
    if passes and to != at:
        touch_queue(plant, state, work, resource, period)
        step = 1 if to > at else -1
        for place in range(first + at, first + to, step):
            state.queues[period, place] = state.queues[period, place + step]
        state.queues[period, first + to] = route
    if passes and uniform(work) < odds.ONE_WAY:
        if is_new or to > at:
            making = (
                min(making, runs[state.queues[period, first + to + 1], period].start - length)
                if to + 1 < count
                else making
            )
        elif to:
            making = max(making, runs[state.queues[period, first + to - 1], period].end + setup)
    making = min(max(making, setup), 1 - length)
    run.start, run.making, run.end = making - setup, making, making + length
    run.begins = time_at(plant, resource, period, making, False)
    run.ends = time_at(plant, resource, period, run.end, True)
    run.moved, run.batches = work.move[0].stamp, 1
    return run


@called
def pack(plant: Plant, state: State, work: Scratch) -> None:
    """Every resource and period that the move has touched."""
    for was in work.slots[: work.move[0].slots]:
        if was.row < len(plant.resources) and plant.days.has_runs[was.row]:
            _pack(plant, state, work, was.row, was.period)


@inlined
def _pack(plant: Plant, state: State, work: Scratch, resource: int, period: int) -> None:
    """Gives a slot's runs their lengths, and moves them as little as it takes. Its span's cost goes into the move's."""
    slot, span, move = state.slots[resource, period], touch_span(state, work, resource, period), work.move[0]
    runs, first, starts, lengths = state.times.runs, plant.resources[resource].queue, work.packed[0], work.packed[1]
    worked = max(slot.room, slot.load)
    hours = span.hours = max(max(worked, span.wanted) + plant.days.outside_hours[resource, period], 1e-9)
    before, anchor, most, disorder, rank = route_before(plant, state, resource, period), 0, 0.0, 0.0, -1
    for at in range(slot.lots):
        route = state.queues[period, first + at]
        run, setup = runs[route, period], 0.0
        if state.lots[plant.routes[route].way, period].is_set_up:
            setup = changeover(plant, resource, before, route)[0] / hours
        before, work.packed[2, at], lengths[at] = route, setup, setup + making_share(plant, state, route, period)
        growth = lengths[at] - (run.end - run.start)
        starts[at] = run.making - setup if run.moved == move.stamp else run.start - growth * move.keeps_end
        pressure = 2.0 if run.moved == move.stamp else growth
        if pressure > most:
            anchor, most = at, pressure
        if plant.days.ranks[route, period] >= 0:
            disorder, rank = disorder + (plant.days.ranks[route, period] < rank), plant.days.ranks[route, period]
    for at in range(anchor + 1, slot.lots):
        starts[at] = max(starts[at], starts[at - 1] + lengths[at - 1])
    edge, cell = 1.0, resource * state.slots.shape[1] + period
    blocks = plant.days.blocks[plant.days.first_blocks[cell] : plant.days.first_blocks[cell + 1]]
    for at in range(slot.lots - 1, -1, -1):
        edge = min(starts[at], edge - lengths[at])
        for index in range(len(blocks) - 1, -1, -1):
            if _overlaps(blocks[index], hours, edge, lengths[at]):
                edge = blocks[index].start - lengths[at]
        starts[at] = edge
    edge = 0.0
    for at in range(slot.lots):
        route = state.queues[period, first + at]
        start = max(starts[at], edge)
        day = plant.days.locked_days[route, period]
        if day >= 0:
            start = max(start, plant.days.readings[resource, day] - period)
            behind = start + period - plant.days.readings[resource, day + 1] + 1e-4
            disorder += (1 + behind) * (behind > 0)
        for block in blocks:
            if _overlaps(block, hours, start, lengths[at]):
                start = block.start + block.hours / hours
        edge = start + lengths[at]
        _write(plant, state, work, route, period, start, start + work.packed[2, at], edge)
    cost = slot.overtime_cost * max(span.wanted - worked, 0.0) + plant.days.disorder_price * disorder
    overrun = edge - 0.95 if edge > 1 + 1e-9 else 0.0
    move.timing += cost - span.cost + span.weight * (overrun - span.overrun)
    span.cost, span.overrun = cost, overrun


@inlined
def _overlaps(block: Any, hours: float, start: float, length: float) -> bool:
    return start < block.start + block.hours / hours - 1e-10 and start + length > block.start + 1e-10


@inlined
def _write(
    plant: Plant, state: State, work: Scratch, route: int, period: int, start: float, making: float, end: float
) -> None:
    run, data = state.times.runs[route, period], plant.routes[route]
    count = batches_in(plant.ways[data.way], state.lots[data.way, period].quantity)
    if abs(run.start - start) + abs(run.making - making) + abs(run.end - end) > 1e-12 or count != run.batches:
        touch_run(state, work, route, period)
        run.start, run.making, run.end, run.batches = start, making, end, count
        run.begins = time_at(plant, data.resource, period, making, False)
        run.ends = max(time_at(plant, data.resource, period, end, True), run.begins)
