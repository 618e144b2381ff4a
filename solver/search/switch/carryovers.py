"""Which setup each resource carries into each period."""

from solver.run.compiled import called, inlined
from solver.search.chance import draw
from solver.search.records import NOWHERE
from solver.search.switch.cells import put
from solver.search.switch.records import CARRIED, ENTRIES, OFF, SET_UP, Plant, Scratch, State


@inlined
def settle_carryovers(plant: Plant, state: State, work: Scratch) -> None:
    """Around the changed cells, ends the carryovers that no longer hold and gives out those that are free."""
    flip = draw(work, 2)
    for at in range(work.counts[ENTRIES]):
        item, changed = work.journal[at].item, work.journal[at].period
        for index in range(plant.items[item].routes, plant.items[item + 1].routes):
            for side in range(2):
                period = changed + (side + flip) % 2
                if period < state.cells.shape[1]:
                    hand_over(plant, state, work, plant.routes[index].resource, period, NOWHERE)


@called
def hand_over(plant: Plant, state: State, work: Scratch, resource: int, period: int, claimant: int) -> None:
    """The carryover goes to the claimant, or else stays, or else goes to the dearest setup that can use it."""
    holder, chosen, most = state.slots[resource, period].holder, NOWHERE, -1.0
    for item in plant.on_resource[plant.first_on[resource] : plant.first_on[resource + 1]]:
        worth = 1e300 if item == claimant else 1e200 if item == holder else plant.items[item].setup_cost
        if worth > most and _may_carry(plant, state, item, period, holder):
            chosen, most = item, worth
    for turn in range(2 * (chosen != holder)):
        item = chosen if turn else holder
        if item != NOWHERE:
            put(plant, state, work, item, period, CARRIED if turn else SET_UP, state.cells[item, period].batches)


@inlined
def _may_carry(plant: Plant, state: State, item: int, period: int, instead_of: int) -> bool:
    """A setup passes through a period only where nothing else is set up."""
    before = state.cells[item, period - 1].ready if period else SET_UP * plant.items[item].starts_set_up
    if before == OFF or state.cells[item, period].ready == OFF:
        return False
    goes_on = period + 1 < state.cells.shape[1] and state.cells[item, period + 1].ready == CARRIED
    for index in range(plant.items[item].routes, plant.items[item + 1].routes):
        resource = plant.routes[index].resource
        slot = state.slots[resource, period]
        if slot.holder != NOWHERE and slot.holder != instead_of:
            return False
        if (goes_on and slot.ready > 1) or (before == CARRIED and state.slots[resource, period - 1].ready > 1):
            return False
    return True
