"""The odds of each choice in a move. They are compiled in. Results are flat around these values."""

GIVES_WAY, MOST_TURNS = 0.6, 3  # after a move that fails on a full resource or a scarce component, another lot yields
SWAPS, GOES_WHOLE = 0.8, 0.25  # it takes the hours that the move has freed; with all of its quantity
TO_NEIGHBOUR, TO_NEW_LOT = 0.5, 0.35  # where a quantity goes; else it is no longer made, or made on top
WHOLE, TO_STOCK, TO_ROOM = 0.18, 0.3, 0.25  # how much: all, what stock allows or lacks, what fits; else at random
BY_BATCH = 0.3  # before those, where there are batches: what empties or fills one
STEP_RANGE = 4  # a random amount is a lot times e to the minus up to this
OTHER_WAY, FAR = 0.35, 0.06  # a new place is by another way; anywhere in the horizon
ADDING, DROPPING = 0.3, 0.3  # of a lot, with the item's others resized to suit; the rest move one
JOINS, LARGEST_GROUP = 0.9, 8  # of a family, or of the parents of a component
LEAN, KEEPING = 0.5, 0.15  # lots drop their surplus, or keep it; else it is used up first
CATCHES_UP = 0.15  # and they also make what was late
OWN_MODE = 0.25  # a component draws these anew
HOPE_FADES = 0.1  # per move; a move is given up once its components are not likely to save it
LEAVES_WITH_PARENT = 0.4  # a component's lot goes with its parent's, although others use it
ANY_PLACE = 0.05  # a new lot does not take its best place in the order
MOST_PERIODS, BETWEEN_RUNS, EXCHANGING = 40, 0.8, 0.35  # of a stretch that is rerun; cuts; both of its ends move
TRUST_ESTIMATE = 0.97  # which is blind to lateness and hours
MINDS_TIMES = 0.9  # with a timetable, a lot also covers what is needed before the next one is there
SERVES_ALL = 0.3  # a new lot serves all of its period's needs, and else those from a random time on
RESIZES = 0.25  # after a lot has moved in time, its item is laid out anew; and so are its components
PASSES, KEEPS_PLACE = 0.75, 0.5  # it passes other runs and does not push them; a new lot keeps its best place
ONE_WAY = 0.7  # in its new place, it presses its neighbours to one side only
SHIFT_RANGE, BUYS_HOURS = 6, 0.04  # a shift is the period times e to the minus up to this; else overtime changes
