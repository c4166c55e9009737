"""The layout of the arrays that the kernel works on."""

# A row of `laws` says how to draw one random time: SCALE times an entry of `data`, from START on.
# COUNT is 0 for a table of quantiles, and else the number of values to pick from. SLIP is the
# chance of a random stretch. The MEAN and the VARIANCE of work include its repairs, and
# CAN_FAIL marks the work of a server that breaks down.
START, SCALE, COUNT, SLIP, MEAN, VARIANCE, CAN_FAIL = range(7)

# A row of `rules` describes a queue.
# Its PHANTOM_STEP is the factor between the tail chances of two phantoms, or 0 for none.
GATED, LIMIT, LONGEST_VISIT, LOAD, BATCH_SIZE, HANDLING, PHANTOM_STEP, PHANTOM_WEIGHT = range(8)

# The entries of `server`. WEEK is 0 unless arrivals come while the server is closed.
ROUND_MEAN, ROUND_VARIANCE, SETTLING_TIME, MEAN_UPTIME, WAIT_UNIT, WEEK, OPEN_WEEK = range(7)

FIXED, SKIP_EMPTY, OLDEST_FIRST, PRIORITY = range(4)

# A lane's `clocks` and `counters` say where its server is. ORIGIN is time 0's place in the week.
NOW, GATE, ORIGIN = range(3)
POSITION, SERVED = range(2)

# A lane's `ahead` has this many times for each law of a queue or of a fixed round. They are drawn
# together because that is quicker, and `used` counts those that have been taken. `cells` is
# scratch space for drawing them.
AHEAD = 128

# A lane's `streams` hold, for each queue, the arrival of its next customer in working time and on
# the clock, the arrival on the clock before that one, and what the controls need.
DUE, ON_CLOCK, PREVIOUS, BACKLOG, SURPRISES_SEEN, PHANTOM, PHANTOM_CHANCE = range(7)
STREAM_COLUMNS = 8

# Each queue draws from seeds of its own, so that a change elsewhere leaves its draws as they are.
# A last row has the seeds of a fixed round's switch-overs, and of where an idle server is.
GAP_SEED, SERVICE_SEED, FILLING_SEED = range(3)
ROUND_SEED, IDLE_SEED = range(2)

# A batch's `totals` are the time that it took, the time spent switching, and controls with mean 0.
DURATION, SWITCHING, SURPRISES, BY_WORK, EXCESS, WORK_CHANGE, WORK_SQUARE_CHANGE = range(7)
DELAYS, DELAY_SQUARES, DELAYS_BY_WAIT = range(7, 10)
FIRST_CONTROL = 2
TOTALS = 10

# Its `sums` for each queue are the waits, the customers, and that queue's own controls.
WAITS, CUSTOMERS, BY_SURPRISE, BY_LULL, LULLS, WORK_BY_LULL, UNSEEN_TIME, UNSEEN_COUNT = range(8)
BACKLOG_CHANGE, SQUARE_CHANGE, PRODUCT_CHANGE = range(8, 11)
FIRST_OWN_CONTROL = 2
SUMS = 11

# Waits are counted in bins of equal ratio, found from the bits of the float.
BIN_BITS = 5
OCTAVES = 48
BINS = OCTAVES << BIN_BITS
LOWEST_OCTAVE = -28
