"""Moves that run a lot earlier or later in its period, or buy its resource more hours."""

import math

from solver.run.compiled import inlined
from solver.search.chance import draw, uniform
from solver.search.general.upkeep import odds
from solver.search.general.upkeep.journal import mark, touch_slot, touch_span
from solver.search.general.upkeep.records import Plant, Scratch, State
from solver.search.general.upkeep.runs import pack, shift, start_at
from solver.search.records import NOWHERE


@inlined
def retime(plant: Plant, state: State, work: Scratch, way: int, period: int) -> None:
    """Its item and its components may then be laid out anew, for the needs that each lot can now serve."""
    data, item = plant.days.ways[way], plant.ways[way].item
    if not data.is_bought:
        _move(plant, state, work, way, period)
    if uniform(work) < odds.RESIZES or data.is_bought:
        mark(work, item, min(period + plant.ways[way].lead_time, state.stocks.shape[1] - 1)).is_resized = True
    if uniform(work) < odds.RESIZES:
        for line in plant.components[plant.items[item].components : plant.items[item + 1].components]:
            mark(work, line.item, period).is_resized = True


@inlined
def _move(plant: Plant, state: State, work: Scratch, way: int, period: int) -> None:
    data, openings, passes = plant.days.ways[way], plant.days.openings, uniform(work) < odds.PASSES
    step, row = math.exp(-odds.SHIFT_RANGE * uniform(work) ** 2) * (2 * draw(work, 2) - 1) * 0.7, data.first
    while plant.days.next_steps[row] != NOWHERE and draw(work, 2):
        row = plant.days.next_steps[row]
    if row < len(plant.routes) and uniform(work) < odds.BUYS_HOURS:
        slot = touch_slot(state, work, plant.routes[row].resource, period)
        span = touch_span(state, work, plant.routes[row].resource, period)
        span.wanted = min(max(span.wanted, slot.room, slot.load) + step * span.hours, slot.limit) * (draw(work, 4) > 0)
    elif row < len(plant.routes) and (data.first == data.last or draw(work, 2)):
        shift(plant, state, work, row, period, state.times.runs[row, period].making + step, passes)
    else:
        time = state.times.runs[data.first, period].begins + step * (openings[period + 1] - openings[period])
        start_at(plant, state, work, way, period, time, passes)
    pack(plant, state, work)
