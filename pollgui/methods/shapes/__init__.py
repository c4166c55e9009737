"""Each shape of time as numbers: its quantiles, its moments and its transform."""
