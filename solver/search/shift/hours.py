"""Hours booked on resources, and the setups that are carried from one lot to the next period's."""

from solver.run.compiled import inlined
from solver.search.chance import draw
from solver.search.hours import hour_cost
from solver.search.records import NOWHERE
from solver.search.shift.records import BOOKINGS, Plant, Scratch, State


@inlined
def book(state: State, work: Scratch, resource: int, period: int, hours: float) -> float:
    """Keeps the slot as it was, for undoing. Returns the change in cost."""
    slot, booking = state.slots[resource, period], work.bookings[work.counts[BOOKINGS]]
    booking.resource, booking.period = resource, period
    booking.load, booking.lots, booking.holder = slot.load, slot.lots, slot.holder
    work.counts[BOOKINGS] += 1
    slot.load += hours
    return hour_cost(slot, slot.load) - hour_cost(slot, booking.load)


@inlined
def settle_carryovers(plant: Plant, state: State, work: Scratch, item: int, first: int, end: int) -> float:
    """Around those of the item's bookings that added or dropped a lot, ends the carryovers that no longer hold and
    gives out those that are free. Now and then the item takes one from another."""
    change, flip = 0.0, draw(work, 2)
    for index in range(first, end):
        booking = work.bookings[index]
        if booking.lots == state.slots[booking.resource, booking.period].lots:
            continue
        for side in range(2):
            period = booking.period + (side + flip) % 2
            if period < state.made.shape[1]:
                change += _settle(plant, state, work, booking.resource, period, item if draw(work, 2) else NOWHERE)
    return change


@inlined
def _settle(plant: Plant, state: State, work: Scratch, resource: int, period: int, claimant: int) -> float:
    slot, change = state.slots[resource, period], 0.0
    chosen, most = NOWHERE, -1.0
    for index in range(plant.first_on[resource], plant.first_on[resource + 1]):
        item = plant.on_resource[index]
        worth = 1e300 if item == claimant else 1e200 if item == slot.holder else plant.items[item].setup_cost
        if worth > most and _may_carry(plant, state, item, period, slot.holder):
            chosen, most = item, worth
    if chosen == slot.holder:
        return 0.0
    for turn in range(2):
        item, sign = (chosen, -1) if turn else (slot.holder, 1)
        if item != NOWHERE:
            change += sign * plant.items[item].setup_cost
            for index in range(plant.items[item].routes, plant.items[item + 1].routes):
                route = plant.routes[index]
                change += book(state, work, route.resource, period, sign * route.setup_time)
                state.slots[route.resource, period].holder = item if turn else NOWHERE
    return change


@inlined
def _may_carry(plant: Plant, state: State, item: int, period: int, instead_of: int) -> bool:
    """A setup passes through a period only where its lot is the only one."""
    data, horizon = plant.items[item], state.made.shape[1]
    arrival = period + data.lead_time
    if arrival >= horizon:
        return False
    before = state.made[item, arrival - 1] if arrival else 0.0
    is_ready = before > (state.made[item, arrival - 2] if arrival > 1 else 0.0) if period else data.starts_set_up
    if not is_ready or state.made[item, arrival] <= before:
        return False
    for index in range(data.routes, plant.items[item + 1].routes):
        resource = plant.routes[index].resource
        slot = state.slots[resource, period]
        if slot.holder != NOWHERE and slot.holder != instead_of:
            return False
        if period and state.slots[resource, period - 1].holder == item and state.slots[resource, period - 1].lots > 1:
            return False
        if period + 1 < horizon and state.slots[resource, period + 1].holder == item and slot.lots > 1:
            return False
    return True
