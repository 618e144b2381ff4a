"""The odds of each choice in a move. They are compiled in. Results are flat around these values."""

ADDING, DROPPING = 0.4, 0.2  # a new lot; else one that is there is dropped, or shifted
CLAIMING, IDLE_SETUP = 0.15, 0.3  # a lot takes the carryover; from a setup with no lot, if its lots have a minimum
NEXT_LOT, RIVAL, MOST_STEPS = 0.3, 0.15, 3  # a further step with the item's next lot, or with a rival's
ALONE, ONLY_COMPONENTS, ONLY_PARENTS = 0.6, 0.6, 0.3  # who joins the group; each member costs several pivots
PARTLY, JOINING = 0.4, 0.7  # whether only some join, and how many
EXCLUSIVE = 0.5  # components that also feed a lot outside the group stay
PASSING, ONE_BATCH, UNMATCHED = 0.6, 0.6, 0.08  # batches go to a neighbour; just one; no other lot loses or gains them
MOST_PIVOTS = 50  # a move that needs more is hardly ever taken
