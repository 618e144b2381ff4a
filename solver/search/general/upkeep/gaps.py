"""An item's stock within a period: what parents take before it is there, and what is late each day."""

import math

from solver.run.compiled import called, inlined
from solver.search.general.upkeep.journal import touch_gap
from solver.search.general.upkeep.records import MOST_BATCHES, Plant, Scratch, State
from solver.search.general.upkeep.runs import pack, time_at
from solver.search.records import NOWHERE, Array

_TIME, _LEAP, _BEND, _DAY = range(4)  # of an event; `_LEAP` and `_BEND` then become the levels before and after it
_CHECK, _ARRIVAL, _TAKE = 1e-9, 2e-9, 3e-9  # the order of what happens at one time, after the end of a run
_DEPTH = 1.0  # a lack counts as if it lasted so many days longer, so that a short one is worth closing


@called
def price_times(plant: Plant, state: State, work: Scratch) -> float:
    """The change in what the times cost, once a move's lots are settled."""
    move, horizon = work.move[0], state.stocks.shape[1]
    pack(plant, state, work)
    for was in work.stocks[: move.stocks]:
        for period in range(was.period, min(was.period + 2, horizon)):
            touch_gap(state, work, was.row, period)
    for was in work.runs[: move.runs]:
        way = plant.routes[was.row].way if was.row < len(plant.routes) else was.row - len(plant.routes)
        item, arrival = plant.ways[way].item, was.period + plant.ways[way].lead_time
        for period in range(arrival, min(arrival + 2, horizon)):
            touch_gap(state, work, item, period)
        if was.row == plant.days.ways[way].first:
            for line in plant.components[plant.items[item].components : plant.items[item + 1].components]:
                touch_gap(state, work, line.item, was.period)
    for was in work.lots[: move.lots]:
        period, lead = was.period + 1, plant.ways[was.row].lead_time
        while plant.days.ways[was.row].is_bought and period + lead < horizon and state.lots[was.row, period].quantity:
            touch_gap(state, work, plant.ways[was.row].item, period + lead)
            period += 1
    for was in work.gaps[: move.gaps]:
        gap = state.times.gaps[was.row, was.period]
        gap.lacking, gap.late = _judge(plant, state, work, was.row, was.period)
        move.timing += gap.weight * (gap.lacking - was.lacking) + gap.late_weight * (gap.late - was.late)
    return move.timing


@inlined
def trouble_near(plant: Plant, state: State, way: int, period: int) -> float:
    """What the times cost that a move from this lot may well mend."""
    item, gaps, total = plant.ways[way].item, state.times.gaps, 0.0
    for gap in gaps[item, period : period + plant.ways[way].lead_time + 3]:
        total += gap.weight * gap.lacking + gap.late_weight * gap.late
    for line in plant.components[plant.items[item].components : plant.items[item + 1].components]:
        total += gaps[line.item, period].weight * gaps[line.item, period].lacking
    for route in plant.routes[plant.ways[way].routes : plant.ways[way + 1].routes]:
        span = state.times.spans[route.resource, period]
        total += span.cost + span.weight * span.overrun
    return total


@called
def early_need(plant: Plant, state: State, work: Scratch, way: int, period: int, cut: float) -> float:
    """The stock that a period must open with for what is needed before the way's lot is there.

    A new lot gets the first need from the time `cut` on as its deadline.
    """
    item, start, days = plant.ways[way].item, period - plant.ways[way].lead_time, plant.days
    is_new = cut >= 0 and not days.ways[way].is_bought
    work.move[0].events = 0
    until = cut
    if not is_new:
        until = _bring(plant, state, work, way, start)
        if until <= days.openings[period]:
            return 0.0
    for at in range(period, min(period + 1 + (until > days.openings[period + 1]), state.stocks.shape[1])):
        _take(plant, state, work, item, at)
        _receive(plant, work, item, at)
        row = days.items[item].due
        if row != NOWHERE:
            for day in range(days.openings[at], days.openings[at + 1]):
                more = _due(plant, row, day) - _due(plant, row, day - 1)
                if more:
                    _add(plant, work, -more, day + 1.0, day + 1.0, _CHECK)
    events, end, lowest = work.events[: work.move[0].events], _along(plant, until) + _CHECK / 2, 0.0
    _sweep(events)
    deadline = float(days.openings[period + 1])
    for event in events:
        if event[_TIME] < end + _CHECK * (not is_new):
            lowest = min(lowest, event[_LEAP], event[_BEND])
        elif is_new:
            deadline = _time_of(plant, period, event[_TIME])
            break
    if is_new:
        run = state.times.runs[days.ways[way].last, start]
        run.deadline, run.asked = deadline, work.move[0].stamp
    return -lowest


@inlined
def purchase_start(plant: Plant, state: State, way: int, period: int) -> float:
    """It is ordered in the period before, unless the lot before it is ordered then."""
    first = period
    while plant.days.purchases[way, first].may_slip and state.lots[way, first - 1].quantity:
        first -= 1
    punctual = plant.days.purchases[way, period].punctual
    return punctual if plant.days.purchases[way, first].may_slip else max(punctual, plant.days.openings[period])


@inlined
def _judge(plant: Plant, state: State, work: Scratch, item: int, period: int) -> tuple[float, float]:
    days, data, stock, row = plant.days, plant.items[item], state.stocks[item, period], plant.days.items[item].due
    opens, closes = days.openings[period], days.openings[period + 1]
    work.move[0].events = 0
    lacking, on_its_way, rest = 0.0, 0.0, stock.arrives
    for way in range(data.ways, plant.items[item + 1].ways):
        start = period - plant.ways[way].lead_time
        for at in range(max(start - 1, 0), start + 1):
            quantity, had = state.lots[way, at].quantity, work.move[0].events
            if quantity and _bring(plant, state, work, way, at) <= opens and at < start:
                work.move[0].events = had
            elif at < start:
                on_its_way += quantity
            elif quantity:
                lacking, rest = lacking + _steps_ahead(plant, state, way, start) * data.usual, rest - quantity
    held = (state.stocks[item, period - 1].held if period else days.items[item].opening) - on_its_way
    supply = (state.stocks[item, period - 1].level if period else days.items[item].opening) - on_its_way
    for tier in plant.tiers[item, period - 1, : plant.tiers.shape[2] * (period > 0)]:
        supply += tier.due
    sure = _receive(plant, work, item, period) - stock.used + data.tiny
    may_be_late = row != NOWHERE and supply + sure < _due(plant, row, closes - 1)
    if not (may_be_late or (stock.used > data.tiny and held + sure < 0)):
        return lacking, 0.0
    if rest > data.tiny:  # by-products
        _add(plant, work, rest, closes, closes, 0.0)
    first = _take(plant, state, work, item, period)
    for day in range(opens, closes if may_be_late else opens):
        _add(plant, work, 0.0, day + 1.0, day + 1.0, _CHECK)
        work.events[work.move[0].events - 1, _DAY] = day
    events = work.events[: work.move[0].events]
    _sweep(events)
    lacking += _lack(events, held + 20 * data.tiny, first, _along(plant, closes) + _TAKE)
    late, lowest = 0.0, math.inf
    for at in range(len(events) - 1 if may_be_late else -1, -1, -1):
        lowest, day = min(lowest, events[at, _LEAP], events[at, _BEND]), int(events[at, _DAY])
        if day != NOWHERE:
            left = max(supply + lowest, 0.0) + 20 * data.tiny
            if day == closes - 1:
                more = _due(plant, row, day) - left - max(-stock.level, 0.0)
                late += max(plant.cells[item, period].late_price, 0.0) * max(more, 0.0)
            for place in range(days.due.shape[2]):
                late += days.prices[row, place] * max(days.due[row, day, place] - left, 0.0)
                left = max(left - days.due[row, day, place], 0.0)
    return lacking, late


@inlined
def _lack(events: Array, held: float, first: float, end: float) -> float:
    """From the time of the `first` take on, since stock that is still on its way is no lack before that."""
    area = deepest = 0.0
    for at in range(len(events)):
        following = min(at + 1, len(events) - 1)
        low, high = held + events[at, _BEND], held + events[following, _LEAP if following > at else _BEND]
        if first <= events[at, _TIME] <= end and min(low, high) < 0:
            area += (min(events[following, _TIME], end) - events[at, _TIME]) * (max(-low, 0.0) + max(-high, 0.0)) / 2
            deepest = max(deepest, -low, -high)
    return area + _DEPTH * deepest


@inlined
def _steps_ahead(plant: Plant, state: State, way: int, period: int) -> float:
    """By how many days the lot's steps are ahead of those before them."""
    row, total = plant.days.ways[way].first, 0.0
    while plant.days.next_steps[row] != NOWHERE:
        following = plant.days.next_steps[row]
        one, other = state.times.runs[row, period], state.times.runs[following, period]
        ahead = max(
            _along(plant, one.begins) - _along(plant, other.begins), _along(plant, one.ends) - _along(plant, other.ends)
        )
        row, total = following, total + (ahead + 0.1 if ahead > 1e-9 else 0.0)
    return total


@inlined
def _due(plant: Plant, row: int, day: int) -> float:
    total = 0.0
    for place in range(plant.days.due.shape[2] if day >= 0 else 0):
        total += plant.days.due[row, day, place]
    return total


@inlined
def _bring(plant: Plant, state: State, work: Scratch, way: int, period: int) -> float:
    """Returns when all of the lot is there."""
    data, ends = plant.days.ways[way], 0.0
    count = min(max(state.times.runs[data.last, period].batches, 1), MOST_BATCHES)
    for group in range(count):
        begins, ends, size = _arrival(plant, state, way, period, group, count)
        is_run = data.last < len(plant.routes) and ends <= state.times.runs[data.last, period].ends
        _add(plant, work, size, begins, ends, 0.0 if is_run else _ARRIVAL)
    return ends


@inlined
def _arrival(plant: Plant, state: State, way: int, period: int, group: int, count: int) -> tuple[float, float, float]:
    """When one of so many groups of the lot's batches begins and ends to arrive, and its quantity."""
    data = plant.days.ways[way]
    begins, ends, size = _made(plant, state, way, data.last, period, group, count)
    if data.flows:
        return begins, ends, size
    if data.lead_periods:
        begins = plant.days.openings[min(period + data.lead_periods, state.stocks.shape[1])]
    elif data.first != data.last:
        begins = _made(plant, state, way, data.first, period, group, count)[0]
    arrives = max(ends, begins + data.lead_days) + data.hold_days
    return arrives, arrives, size


@inlined
def _made(
    plant: Plant, state: State, way: int, row: int, period: int, group: int, count: int
) -> tuple[float, float, float]:
    run, quantity = state.times.runs[row, period], state.lots[way, period].quantity
    if plant.days.ways[way].is_bought:
        start = purchase_start(plant, state, way, period)
        return start, start, quantity
    if count == 1:
        return run.begins, run.ends, quantity
    route, hours = plant.routes[row], state.times.spans[plant.routes[row].resource, period].hours
    first, end = run.batches * group // count, run.batches * (group + 1) // count
    before, after = _sum_of(plant, way, quantity, run.batches, first), _sum_of(plant, way, quantity, run.batches, end)
    each = route.batch_time + route.repeat_time
    making = run.making + (route.unit_time * before + each * first) / hours
    made = run.making + (route.unit_time * after + each * end - route.repeat_time) / hours
    begins = time_at(plant, route.resource, period, making, False)
    return begins, max(time_at(plant, route.resource, period, made, True), begins), after - before


@inlined
def _sum_of(plant: Plant, way: int, quantity: float, count: int, batches: int) -> float:
    """So many first ones of a lot's batches, as `batch_sizes` has them."""
    step = plant.ways[way].multiple
    if not step:
        return quantity * batches / count
    each, larger = divmod(int(quantity / step + 0.5), count)
    return quantity if batches == count else (each * batches + min(larger, batches)) * step


@inlined
def _take(plant: Plant, state: State, work: Scratch, item: int, period: int) -> float:
    """Returns when parents first take some, along the plant's working time."""
    first = math.inf
    if state.stocks[item, period].used <= plant.items[item].tiny:
        return first
    for line in plant.users[plant.items[item].users : plant.items[item + 1].users]:
        for way in range(plant.items[line.item].ways, plant.items[line.item + 1].ways):
            if state.lots[way, period].quantity and line.first <= period <= line.last:
                data = plant.days.ways[way]
                batches = max(state.times.runs[data.first, period].batches, 1)
                count = min(batches, MOST_BATCHES)
                for group in range(count):
                    begins, ends, size = _made(plant, state, way, data.first, period, group, count)
                    need = line.quantity * (batches / count if line.is_fixed else size)
                    _add(plant, work, -need, begins, ends if data.flows else begins, _TAKE)
                    first = min(first, _along(plant, begins))
    return first


@inlined
def _receive(plant: Plant, work: Scratch, item: int, period: int) -> float:
    """Returns what these and the events so far bring by the time that the period begins."""
    cell, days, sure = item * plant.cells.shape[1] + period, plant.days, 0.0
    for receipt in days.receipts[days.first_receipts[cell] : days.first_receipts[cell + 1]]:
        _add(plant, work, receipt.quantity, receipt.time, receipt.time, _ARRIVAL)
    for event in work.events[: work.move[0].events]:
        sure += event[_LEAP] * (event[_TIME] <= days.axis[days.openings[period]] + _TAKE)
    return sure


@inlined
def _along(plant: Plant, time: float) -> float:
    axis = plant.days.axis
    day = min(int(time), len(axis) - 2)
    return axis[day] + (time - day) * (axis[day + 1] - axis[day])


@inlined
def _time_of(plant: Plant, period: int, along: float) -> float:
    axis, day = plant.days.axis, plant.days.openings[period]
    while day < len(axis) - 2 and axis[day + 1] < along:
        day += 1
    return day + (along - axis[day]) / (axis[day + 1] - axis[day])


@inlined
def _add(plant: Plant, work: Scratch, quantity: float, begins: float, ends: float, delay: float) -> None:
    first, last = _along(plant, begins) + delay, _along(plant, ends) + delay
    is_flow = last > first + 1e-7
    for side in range(1 + is_flow):
        event = work.events[work.move[0].events]
        event[_TIME], event[_DAY] = last if side or not is_flow else first, NOWHERE
        event[_LEAP], event[_BEND] = (
            0.0 if is_flow else quantity,
            (1 - 2 * side) * quantity / (last - first) if is_flow else 0.0,
        )
        work.move[0].events += 1


@called
def _sweep(events: Array) -> None:
    """Puts the events in time order, each with the change in stock up to just before it and just after it."""
    for at in range(1, len(events)):
        while at and events[at - 1, _TIME] > events[at, _TIME]:
            for column in range(4):
                events[at, column], events[at - 1, column] = events[at - 1, column], events[at, column]
            at -= 1
    level = slope = time = 0.0
    for event in events:
        before = level + slope * (event[_TIME] - time)
        level, slope, time = before + event[_LEAP], slope + event[_BEND], event[_TIME]
        event[_LEAP], event[_BEND] = before, level
