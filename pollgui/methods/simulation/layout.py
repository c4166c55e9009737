"""The layout of the arrays that the kernel works on.

Numba builds these numbers into the compiled code but watches only kernel.py, so touch that file
after a change here.
"""

# A row of `laws`: how to draw one random time.
KIND, FIRST, SECOND, THIRD, MEAN, VARIANCE = range(6)
(
    CONSTANT,
    EXPONENTIAL,
    ERLANG,
    HYPEREXPONENTIAL,
    GAMMA,
    LOGNORMAL,
    WEIBULL,
    UNIFORM,
    TRIANGULAR,
    EMPIRICAL,
    SLIPPING,
) = range(11)

# A lane's `clock` and `counters`: where its server is.
NOW, GATE = range(2)
POSITION, SERVED, EMPTY_VISITS = range(3)

# A batch's `totals`: the time that it took, and five controls with mean 0.
DURATION = 0
TOTALS = 6

# Waits are counted in bins of equal ratio, found from the bits of the float.
BIN_BITS = 5
OCTAVES = 48
BINS = OCTAVES << BIN_BITS
LOWEST_OCTAVE = -28
