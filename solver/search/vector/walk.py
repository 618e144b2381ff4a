"""The annealing walk: Metropolis steps, the prices that adapt to them, and the best plan on the way."""

import math
from functools import partial

from solver.run.compiled import inlined, kernel
from solver.search.chance import draw, uniform
from solver.search.vector.decode import decode
from solver.search.vector.edits import NOBODY, adopt, changed_periods
from solver.search.vector.lanes import ALL, WIDTH
from solver.search.vector.margins import estimate_margins
from solver.search.vector.moves import propose
from solver.search.vector.ordering import by_urgency, give_way
from solver.search.vector.records import Best, Block, Decoded, Pattern, Prices, Scratch, Stages

LEAST_SEVERITY = 1.5  # the least price of overtime and missing stock, in multiples of their worth
RISE, FALL = 1.2, 0.95  # per stage, while the walk breaks the limit and while it does not
LAST_STAGES, LAST_RISE = 0.88, 2.0  # from here on prices only rise, so that the walk ends on a plan that fits
KEPT_PER_ESTIMATE = 6  # dual prices are dear to estimate and change slowly
MOST_REPEATS = 20  # of decoding again after carryovers were freed
GIVE_WAY, SORT = 0.3, 0.15  # a round also reorders who takes capacity first
TRUST_OUTLOOK = 0.9  # decoding may stop on an estimate; now and then it must not, since estimates err


@partial(kernel, _nrt=False)
def walk(
    block: Block, pattern: Pattern, now: Decoded, prices: Prices, work: Scratch, best: Best, stages: Stages
) -> None:
    for stage in range(len(stages.temperature)):
        for resource in range(len(prices.overtime)):
            prices.overtime[resource] = min(prices.excess[resource], block.resources[resource].overtime_cost)
        _stage(block, pattern, now, prices, work, best, stages, stage)
        _adapt_prices(block, now, prices, stages.progress[stage] > LAST_STAGES)


@inlined
def _stage(
    block: Block, pattern: Pattern, now: Decoded, prices: Prices, work: Scratch, best: Best, stages: Stages, stage: int
) -> None:
    """Each round prices one move per lane and takes at most one."""
    last, rounds, temperature = len(pattern.choices) - 1, stages.rounds, stages.temperature[stage]
    top, bottom, stale, period, reordered, kept, again = last, -1, True, 0, False, 0, 0
    # One call of the decoder serves both to price moves and to bring `now` up to date: it is large to compile.
    while stale or rounds:
        if not stale:
            rounds, again = rounds - 1, 0
            period = stages.first + draw(work, stages.end - stages.first)
            reordered = _propose_round(block, pattern, now, work, period, temperature)
            top, bottom = changed_periods(work, period)
            top = min(last, top + block.carryover)
        reached = decode(block, pattern, now, prices, work, top, bottom, stale)
        if stale:
            # A lot that stops running frees carryovers, so that needs decoding again; but not for ever.
            again += 1
            stale = again < MOST_REPEATS and _drop_idle_choices(block, pattern, now, reached, top) and block.carryover
            top, bottom = min(last, top + 1), reached - 1
            _keep_if_best(block, now, prices, best)
            if kept % KEPT_PER_ESTIMATE == 0:
                estimate_margins(block, pattern, now, prices)
            kept += 1
            continue
        lane = _choose(work, temperature)
        adopt(block, pattern, work, lane)
        stale = lane < WIDTH
        if reordered and not stale and abs(work.change[0, 0]) > 1e-9 * temperature:
            for position in range(len(work.running)):
                pattern.order[period, position] = work.saved_order[position]


@inlined
def _propose_round(
    block: Block, pattern: Pattern, now: Decoded, work: Scratch, period: int, temperature: float
) -> bool:
    """Moves for all lanes. Returns whether they share a new order for the period, which lane 0 then tries alone."""
    for position in range(len(work.running)):
        work.saved_order[position] = pattern.order[period, position]
    luck = uniform(work)
    yielding = give_way(block, pattern, now, work, period) if period and luck < GIVE_WAY else NOBODY
    sorting = period > 0 and luck > 1 - SORT
    if sorting:
        by_urgency(block, pattern, now, work, period)
    reordered = sorting or yielding != NOBODY
    for lane in range(reordered, WIDTH):
        # Giving way pays mostly together with a change to the lots that take the rest.
        follows = yielding != NOBODY and draw(work, 2) == 0
        propose(block, pattern, now, work, period - follows, lane, yielding if follows else NOBODY)
    slack = temperature if uniform(work) < TRUST_OUTLOOK else math.inf
    for lane in range(WIDTH):
        work.limit[0, lane] = -temperature * math.log(uniform(work))
        work.limit[1, lane] = work.limit[0, lane] + slack
    return reordered


@inlined
def _adapt_prices(block: Block, now: Decoded, prices: Prices, ending: bool) -> None:
    """What is cheaper in the search than in truth gets dearer while the search uses it, and cheaper while not."""
    rise, fall = (LAST_RISE, 1.0) if ending else (RISE, FALL)
    for resource in range(len(prices.overtime)):
        data, abused = block.resources[resource], False
        underpriced = prices.overtime[resource] < data.overtime_cost
        for period in range(len(now.cost)):
            free = 0.0 if underpriced else block.slots[period, resource].overtime
            abused |= now.overload[period, resource] > free + data.tiny
        price = prices.excess[resource] * (rise if abused else fall)
        prices.excess[resource] = max(LEAST_SEVERITY * data.worth, price)
    broken = False
    for period in range(len(now.cost)):
        broken |= now.broken[period] > 0
    prices.missing[0] = max(LEAST_SEVERITY, prices.missing[0] * (rise if broken else fall))


@inlined
def _keep_if_best(block: Block, now: Decoded, prices: Prices, best: Best) -> None:
    cost = 0.0
    for period in range(len(now.cost)):
        cost += now.cost[period] if not now.broken[period] else math.inf
    if cost >= best.cost[0]:
        return
    for period in range(len(now.cost)):
        for resource in range(len(prices.overtime)):
            data, overload = block.resources[resource], now.overload[period, resource]
            if overload - block.slots[period, resource].overtime > data.tiny:
                return
            cost += max(0.0, overload) * (data.overtime_cost - prices.overtime[resource])
    if cost < best.cost[0]:
        best.cost[0] = cost
        for period in range(len(now.cost)):
            for item in range(now.lots.shape[1]):
                best.lots[period, item], best.setup[period, item] = now.lots[period, item], now.setup[period, item]
                best.carried[period, item] = now.carried[period, item]


@inlined
def _choose(work: Scratch, temperature: float) -> int:
    """The lane that passes its Metropolis test by most, or WIDTH. A move with no effect does not count."""
    chosen, margin = WIDTH, 0.0
    for lane in range(WIDTH):
        change = work.change[0, lane]
        if work.limit[0, lane] - change > margin and abs(change) > 1e-6 * temperature:
            chosen, margin = lane, work.limit[0, lane] - change
    return chosen


@inlined
def _drop_idle_choices(block: Block, pattern: Pattern, now: Decoded, bottom: int, top: int) -> bool:
    """Clears the choices that have no effect, lest they take one by surprise later. True if an item stopped running."""
    stopped = False
    for period in range(bottom, top + 1):
        for item in range(len(pattern.order[period])):
            choice = pattern.choices[period, item]
            if choice.on or not period:
                on = ALL * (now.lots[period, item] > 0 or now.carried[period + 1, item])
                stopped |= on < choice.on
                choice.on, choice.keeps = on, ALL * now.carried[period, item]
            if choice.forced:
                over = False
                for index in range(block.items[item].routes, block.items[item + 1].routes):
                    over |= now.overload[period, block.routes[index].resource] > 1e-9
                choice.forced = choice.on * over
    return stopped
