"""The default search's tuning constants, with their reasons. None of them affects whether a plan or bound is valid.

A cell is an item in a period. Effort is rounds of annealing per cell, since that is what the quality follows. Heat is
a first temperature in mean setup costs. A share is of the time limit unless it says otherwise.
"""

import numpy as np

# Which plan of attack suits which size.
TINY_CELLS = 100  # up to here the whole MIP is usually quicker than any heuristic
TINY_SHARE, TINY_SECONDS = 0.25, 1.0  # its first try, short enough to leave a hard case to the annealer
ALWAYS_WHOLE, NEVER_WHOLE = 45, 150  # items; in between, the whole plant is annealed if there is time for FAIR_EFFORT
BLOCK = 30  # items; a round's time grows with the block, but a smaller one cuts through the BOM
WHOLE_LP_CELLS = 4_000  # up to here a linear program over all lots is quick
RELAXED_CELLS, RELAXED_SECONDS = 2_000, 0.03  # and up to here one over the setups too, which takes about so long
CELLS_PER_EVALUATION = 6_000  # a larger plant is evaluated only after several blocks

# Whole-plant anneals.
HEAT, HEAT_WITH_CARRYOVER = 1.5, 0.75  # carried setups are free, so the usual move changes less cost
HOTTER = 1.5  # where there is time: a full resource settles early on which lots share a period
WARM_START_HEAT = 0.2  # cool enough to keep the shape of a given plan
QUICK_EFFORT, FAIR_EFFORT, MOST_EFFORT = 15, 25, 1_500  # for a first look; for a sound plan; beyond which little is won
MOST_ROUNDS_PER_CELL = 2_000
SHORT_JOB_SHARE = 0.04  # keeps the live curve moving and the time freely shared
LONG_SHARE = 0.75  # long anneals decide the plan's shape; the rest is for its details
ROUNDS_PER_WALKER, MOST_WALKERS = 50, 16  # the former per cell: beyond it, another walker gains more than a longer walk
PROBE_SHARE, PROBE_SECONDS_PER_GAIN = 0.03, 20  # early polishing goes on for as long as it pays this well
TELLING_GAIN, AGREEMENT = 0.01, 1.003  # long anneals get less time if the MIP gains this, or quick ones agree so well

# Refining the best plan: everything reheated, all items over a window, or some items over many periods.
REHEAT_ODDS, REHEAT_OR_WINDOW_ODDS = 0.25, 0.6
REHEAT_SEVERITY = 10  # a melted plan must not flee into overtime
WINDOW_PERIODS, PART_PERIODS, PART_SHARE = (4, 10), (8, 30), (0.25, 0.6)  # ranges; the share is of the items
PART_HEAT, PART_HEAT_SPREAD = 0.13, 4  # of the usual heat, drawn from a range since plants differ in what suits them
PART_EFFORT = 20
LEAN_ODDS = 0.2  # of dropping what is made beyond need, which is rarely but sometimes right
SETTLING_HEAT, SETTLING_SEVERITY = 0.03, 1e3  # a finding moved onto a newer plan is only mended, not searched anew
LEAST_SETTLING_ROUNDS, SETTLING_DIVISOR = 120, 20

# Large plants, block by block. The first sweep is for the planner to look at.
FIRST_SWEEP_SHARE, FIRST_SWEEP_EFFORT, FIRST_SWEEP_HEAT = 0.08, 4, 0.4
SWEEP_SHARE, SWEEP_EFFORT, SWEEP_HEAT = 0.22, 150, (0.25, 0.7)

# Shifting quantities, where the hours do not suffice or lot rules matter.
QUICK_MOVES, FAIR_MOVES, LONG_MOVES = 150, 300, 2_000  # per cell: for prices to settle; to beat annealing; to converge
QUICK_SHARE, MOST_QUICK_SHARE = 0.06, 0.12  # the first look gives the prices of hours, and the scale of the shortage
ROUND_SHARE, ROUND_MOVES = 0.32, 600  # for service, the best of three runs beats a long one, given such moves per cell
SERVICE_SHARE, RULED_SHARE = 0.7, 0.55  # the rest goes to cost at that service, and to the bounds
SERVED_HEAT = 0.5  # of the anneals that follow: hotter ones seldom find back to the service that was won
SERVED_PATIENCE, SERVED_GAIN = 6, 2e-3  # they end after so many in a row have gained less
SETTLED_SERVICE = 2e-3  # a round that gains less is the last
LUMPY, LUMPY_SHARE = 0.25, 0.2  # a rule matters if it is this share of a period's need, for this share of the items
EXCHANGE = 16  # a percent of shortage is worth so many percent of cost, so that no hair of it multiplies the cost
LEAST_SHORTAGE = 1e-3  # of all demand: keeps the price of lateness finite
GOAL_RATIO, PRIORITY_RANGE = 20, 1e4  # between one goal's price and the next; and at most over all priorities
MOVES_PER_CALL, SECONDS_PER_MOVE = 10_000, 2e-6  # after a call the clock and the stop signal are read
SECONDS_PER_GLIMPSE, GLIMPSES_APART = 0.7, 25  # a long run shows its plan so often, but in at most 1/25 of its time

# Its cooling. Heat is in what a setup is worth; stiffness in that for a lot's hours beyond a limit.
SHIFT_STAGES, STAGE_MOVES = 300, 0.5  # with fewer moves per cell between updates, the prices of hours oscillate
SHIFT_HEAT, STIFFNESS = (0.7, 0.02), (0.1, 600)  # soft limits at first let whole lots pass each other
SHIFT_SCALES = 0.5, 0.17  # of the heat, from thread to thread; the cold end suits items that differ much in worth
SERVICE_SCALES = 0.2, 0.08  # where demand is late, the price of hours makes the heat high already
WARM_UP, WARM_UP_STAGES, WARM_UP_STIFFNESS = (0.08, 0.3), 12, 20  # stiff limits raise prices from 0 by leaps
PRICE_STEP, LARGEST_PRICE_STEP = 0.3, 4  # of the augmented Lagrangian's full step; beyond the latter, prices run away
DRIFT_STIFFNESS, DRIFT_SPREAD = 3, 0.25  # over this much of the horizon, prices move as if limits were so stiff
PRICE_LEAK = 0.05  # per stage
LEAST_SETUP = 0.05  # of a lot's hours: gives the scale where setups take no time
WALL_FROM, WALL = 0.92, (0.3, 100)  # from here on prices rest, and an hour beyond a limit costs ever more
MENDING_STAGES, MENDING_SHARE = 10, 0.08

# The odds of each choice in its moves. Results are flat around these values.
ADDING, DROPPING, SHIFTING = 0.15, 0.15, 0.25  # of a lot; the rest resize one
TO_NEXT_LOT = 0.7  # what a resized lot gains or loses, the next one loses or gains; else a later one
TO_NEED, TO_ROOM = 0.35, 0.12  # it is resized to just what is needed, or what fits; else by a random step
LARGEST_STEP, STEP_RANGE = 2, 5  # in periods' needs, and down to e to the minus this of that
RIVAL_GIVES_WAY, RIVAL_SHIFTS = 0.6, 0.25  # after a move that fails; with its whole lot
LEAN_MODE, ABSORBING_MODE = 0.5, 0.3  # components drop their surplus, or use it up; else they keep it
OWN_MODE, IN_STEP = 0.15, 0.5  # a component draws its own mode; its lot goes with its parent's
HOPE_FADES = 0.01  # per move; a move is given up once its components are not likely to save it
THOROUGH_MOVES = 0.03  # these never are, so that savings are still seen

# Switching setups, with the best quantities for every trial.
SWITCH_CELLS = 8_000  # beyond these, a trial takes so many pivots that too few fall to each
SWITCH_HEAT, SWITCH_COLD = 0.4, 0.02
SWITCH_HEAT_SPREAD = 2  # each run draws its heat from up to so many times less or more
WORTH_OF_HOURS = 0.5  # the power to which the price of a setup's hours raises the first heat
LARGE_BATCHES = 0.25, 0.05, 0  # in periods' needs: smaller multiples are rounded to afterwards; in turn, as runs fail
ROUNDING_SHARE, MENDING_ROUNDED = 0.3, 0.7  # of such a run; and of that, for a cold walk from the rounded plan
PRICE_MEMORY = 20  # calls; the program's dual prices jump from trial to trial
WORK_PER_CALL, SECONDS_PER_WORK = 300_000, 1.4e-8  # in entries of the matrix visited
SWITCH_SHARES, SWITCH_TELLING_GAIN = (0.1, 0.4), 1.5e-3  # of a long anneal's time; the larger if a first try gains this
AMPLE_EFFORT, MOST_SWITCHING = 500, 0.6  # a shorter anneal gives up none, and switching takes this of what is left
REFINING_HEAT, REFINING_SWITCH = 0.1, (0.1, 2)  # a short run must stay near the best plan; against the others' time

# The walk for shop rules. It cools like shifting, and has the odds of its choices in shop/upkeep/odds.py.
SHOP_SECONDS_PER_MOVE = 1.5e-6
SHOP_QUICK_MOVES, SHOP_LONG_MOVES = 100, 6_000  # per cell: for a first look; beyond which parts gain more
SHOP_LONG_SHARE, SHOP_LARGE_SHARE = 0.45, 0.85  # for long anneals; where even all the time is short for one
SHOP_COLDEST, SHOP_SOFTEST = 0.6, (2, 25)  # from thread to thread; whole units in short periods want stiff limits
SHOP_PATIENCE, SHOP_STALLED = 1.5, 1e-4  # in long anneals: after so long with less than this gain, they start anew
SHOP_PART_MOVES, SHOP_PART_SKIPS = 1_200, (0.1, 0.5)  # a part of the best plan is reheated, more or less
SHOP_PART_CELLS, SHOP_PART_PERIODS = (60, 400), (4, 12)
SHOP_WARM_SKIP = 0.6  # keeps the shape of a given plan
SHOP_NEAR = 1.01  # a part that ends dearer than this is not worth an LP
MISSED_PER_LOT = 0.5  # in spreads of demand: gives the scale of a target fill rate
TIDINESS = 0.02  # what the hours of a setup cost where they are free, in what the setup is worth
MOVE_ODDS, LEAST_MOVE_ODDS, MOVE_MEMORY = np.array([4, 3, 1, 1, 1, 1]), 0.03, 0.9  # by kind, before they adapt

# Polishing, and its share of the time beside annealing.
WINDOWS = (3, 5, 8, 16, 52)  # periods; the fewer, the more items
FIRST_SLICE_CELLS = 50.0  # adapts until a slice takes the time aimed at
SLICES_PER_RUN, SLICE_SECONDS = 40, (0.1, 0.6)  # many small slices beat a few large ones
POLISH_NODES, POLISH_GAP = 100, 2e-5  # most gains come in the first nodes
AIM_AT_TROUBLE = 0.5  # the odds that a slice ends at a shortage or shortfall
BY_FAMILY_ODDS, BY_BOM_ODDS = 0.25, 0.25  # how a slice is chosen under shop rules; the rest go by line
MOST_SLICED_ARCS = 150_000  # possible changeovers; with more, the order is held and slices change only quantities
HELD_LP_CELLS = 30_000  # under shop rules, up to here the linear program for a plan's setups is worth its time
LEAST_POLISHING, MOST_POLISHING = 0.1, 0.9  # neither side is ever starved
LEAST_WITH_BACKLOG = 0.6  # annealing only approximates who waits
SERVICE_WEIGHT = 10  # of a gain in service against one in cost
PRIOR_GAIN, PRIOR_SECONDS = 2e-5, 1e-3  # make a kind of job that has not run lately worth another try
MEMORY_SHARE = 0.25  # how long a gain is remembered
LAST_WORD_SHARE = 0.15  # the MIP buys service at any cost, so annealing ends a run that falls short

# Annealing the flags of families.
FLAG_SHARE = 0.93  # the rest is for polishing
FEW_FLAGS = 0.3  # for each item; with more, too few trials fall to each
FLAG_HEAT, FLAG_STAGES = (0.45, 0.025), 25  # in the cost of a period; the best plan is shown after each stage
LONGEST_CYCLE = 4  # periods, of the regular patterns that are tried first
MOVES_PER_ROUND, SECONDS_PER_FLAG_ROUND = 12, 0.01  # their kinds are drawn at once, which is quicker
PIVOTS_PER_MOVE, PIVOTS_PER_STEP, PIVOTS_PER_TRIAL = 2, 0.25, 35  # work is counted in pivots, and these take as long
ASCENT_STEPS, ENTRIES_PER_CELL = 200, 16  # fewer where the space has many entries, of which so many cost as one cell
PRICE_TIE = 0.6  # how far the prices of neighbouring periods move together at first
TIGHT_BOUND = 0.99  # of the cost of the present flags: with a weaker bound, no ascent would turn a move down
FLAG_PRIOR, FLAG_MEMORY = (6, 200, 2e-3), 1 - 1 / 40_000  # a kind of move's draws, work and gain; what a pivot leaves
LEAST_FLAG_SHARE = 0.15  # of the mean: plants differ tenfold in which kinds pay, but none is starved
RELATIVE_JOINS = 0.8

# Bounds.
BOUND_SHARE = 1 / 6  # of the threads' time, at most
EARLY_BOUND_PART, LATE_BOUND_SHARE = 0.2, 0.35  # while service may improve, the rest waits until so little is left
BOUND_STEPS, CARRYOVER_BOUND_STEPS, SHORT_BOUND_STEPS = 400, 800, 3_000  # beyond which little is won
SHORTAGE_PART = 2 / 3  # of the bounds' time, where a shortage may be avoidable
BOTTLENECK_SHARE = 0.08  # of what all hours are worth: the bound on shortage sees only the resources with more
SHORT_SIZES = {"stock": 0.6, "behind": 0.2, "hours": 6}  # of the usual prices: an hour saves many periods of shortage
FEW_BOUND_STEPS = 150  # with time for fewer, the strides are shorter
CLOSABLE_GAP = 0.02  # within this, branch and bound has a chance
FIRST_STRIDE, LAST_STRIDE = 1.0, 0.004  # in usual sizes of a price
LANDING = 0.2  # over this last share of the steps the stride shrinks to nothing, since its jitter costs the bound
PRICE_GROWTH, DEAREST_PRICE = 0.2, 1e5  # a price that has come far strides further, but never into rounding errors
SLOPE_MEMORY, SPREAD_MEMORY = 0.8, 0.99  # the former damps the zigzag of subgradients
THOROUGH_BOUND_CELLS = 600  # up to here the two below are worth their time
MARKS = (0, 1, 2)  # a component keeps up with its parents towards the need of so many periods ahead
RUNS = 3  # periods for which a setup that passes through is seen to keep other items idle
BANDED_USERS, BAND_PRICE = 2, 0.3  # a component with more users always has an excuse; the price is of that of stock
SMALL_USER = 0.25  # of a component's need; among more equal users, shares slow the steps by more than they add
SHARE_OF_SETUP = 0.2  # the usual price of a share's lot
LEVELS_PER_PERIOD, FEWEST_LEVELS = 2, 48  # added to the grid of an item whose lots are limited

# Work in place of the clock, so that `iterations` repeats exactly. Measured once on two cores; the clock corrects them.
SECONDS_PER_ITERATION = 0.002
SECONDS_PER_ROUND, SECONDS_PER_ROUND_AND_ITEM = 4e-6, 0.17e-6
STEPS_PER_SECOND, NODES_PER_SECOND = 1.5e6, 200  # the former per cell
TARGET_PROOF_SECONDS = 10  # with fill rates, the MIP takes about so long however few nodes it is allowed
SPARE_ROUNDS = 1.4  # a long anneal is paced by the clock, so it must not run out of rounds first

# Cooling.
STAGES, LEAST_ROUNDS_PER_STAGE = 100, 30  # prices adapt once a stage
CELL_VISITS_PER_CALL = 2e6  # some 30 ms, after which the clock and the stop signal are read
COLD = 0.06  # the last temperature but for the quench
MELTING = 4.0  # in mean costs of holding a period's need: hot enough to change which lots are made early
HOT_PER_LOT, COLD_PER_LOT = 0.25, 0.03  # a lot's whole cost sets the scale where stock costs far more than setups
CURVE = (0, 0.8, 0.97), (0, 0.55, 1)  # progress, and the share of the cooling done: the plan takes shape while warm
QUENCH_FROM, QUENCH = 0.97, 0.1

# Walkers side by side.
SELECTIONS = np.linspace(0.12, 0.96, 22)  # the progress at which the laggards are replaced
ALIVE = (0, 0.4, 0.9), (1, 0.8, 0.15)  # progress, and the share of the walkers that are left
REPLACED = 0.25

# The walk's prices for overtime and missing stock, in multiples of their worth.
FIRST_SEVERITY, LEAST_SEVERITY = 6.0, 1.5  # low enough to pass through plans that break a limit
RISE, FALL = 1.2, 0.95  # per stage, while the walk breaks the limit and while it does not
LAST_STAGES, LAST_RISE = 0.88, 2.0  # from here on prices only rise, so that the walk ends on a plan that fits
KEPT_PER_ESTIMATE = 6  # dual prices are dear to estimate and change slowly
MOST_REPEATS = 20  # of decoding again after carryovers were freed

# The odds of each choice in a move. Results are flat around these values.
GIVE_WAY, SORT = 0.3, 0.15  # a round also reorders who takes capacity first
TRUST_OUTLOOK = 0.9  # decoding may stop on an estimate; now and then it must not, since estimates err
ADD = 0.5  # a new lot; otherwise the move is on an existing one
FORCE, CLAIM, LAG = 0.06, 0.15, 0.3  # allow overtime; claim the carryover; change what is served late
REMOVE = 0.25  # rather than shift
FOLLOW, SWAP = 0.18, 0.2  # a further step with the item's next lot; with a rival's
ALONE, ONLY_COMPONENTS, ONLY_PARENTS = 0.15, 0.5, 0.15  # who joins the group
PARTLY, JOINING = 0.4, 0.7  # whether only some join, and how many
EXCLUSIVE = 0.5  # components that also feed a lot outside the group stay
