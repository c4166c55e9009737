"""Every term in plain words: the tooltips and the glossary."""

from html import escape

TERMS = {
    "Queue": "A stream of customers, jobs or vehicles that wait for the server together.",
    "Colour": "The queue's colour in every plot. Double-click or press F2 to change it.",
    "Discipline": "When the server leaves a queue. Exhaustive: once it is empty. Gated: after "
    "those who were there when the server came; later arrivals wait a round. Limited: after a set "
    "number of customers, or sooner if it is empty.",
    "Limit": "The most customers that the server takes in one visit to a limited queue.",
    "Visit order": "The server's round, also called a polling table. A queue may be in it more "
    "than once, which shortens its wait at the others' expense.",
    "Changeover": "A switch-over time that depends on both queues, as dark to white paint does.",
    "Mean gap": "The average time from one arrival at this queue to the next.",
    "Arrival rate": "The average number of arrivals at this queue per unit of time.",
    "Service time": "The average time that the server works on one customer.",
    "Switch-over": "The average time lost on leaving this queue for the next one: a changeover, "
    "a set-up, an all-red phase. It may be 0.",
    "SCV": "How much a time varies: its variance divided by its squared mean. 0 is constant, "
    "0.25 fairly regular, 1 purely random, and above 1 bursty.",
    "Load": "The fraction of time that the server spends serving. Switch-overs do not count. "
    "From 1 upwards the queues grow without end.",
    "Mean wait": "The average time from a customer's arrival to the start of its service.",
    "Time in system": "The mean wait plus the service time; also called sojourn time.",
    "Number present": "The average number of customers waiting or in service.",
    "Cycle time": "The average time that the server takes for one full round.",
    "Visit time": "The average time that the server stays at this queue.",
    "Intervisit time": "The average time that the server is away from this queue.",
    "Method": "How the waits are found. Best takes the most accurate quick method that applies.",
    "Simulated wait": "The mean wait in a simulation of this very system, with its 95% margin.",
    "Deviation": "How far the mean wait shown lies from the simulated one. It is flagged when "
    "that is more than 3% beyond the simulation's margin; trust the simulation then.",
    "Precision": "A simulation runs until every queue's mean wait is known this closely, with 95% "
    "confidence.",
    "Percentile": "The time within which this share of a queue's customers start their service.",
    "Time unit": "The unit of every time in the project. On changing it you choose whether "
    "the numbers are converted.",
    "Scenario": "One version of the system. A project can hold many, to compare.",
    "Target wait": "The longest acceptable mean wait. The results then show who meets it, and how "
    "far demand can grow. Leave it empty for none.",
    "Cost": "What it costs to keep one of this queue's customers waiting for one unit of time.",
    "Waiting cost": "Cost × arrival rate × mean wait, summed over the queues. With all costs at 1 "
    "it is the average number of customers waiting.",
    "Batch size": "Items are collected until there are this many, and then queue as one. An item's "
    "wait includes the time that its batch takes to fill.",
    "Handling time": "A fixed time that the server spends on each batch, whatever its size.",
    "AIC": "How well a shape explains the data, with a penalty for each parameter. Less than 2 "
    "behind the best is as good; more than 10 behind is clearly worse.",
    "Distance": "The largest gap between the share of the data and the share of the fitted shape "
    "below any time (Kolmogorov-Smirnov). 0 is a perfect fit.",
    "K0": "The wait in an empty system: the remainder of the round of switch-overs.",
    "K1": "Sets how fast the wait grows at low loads.",
    "K2": "Makes the formula exact as the load nears 1.",
    "E[A]g(0)": "How likely two arrivals are to come almost together, relative to purely random "
    "arrivals: the mean gap times the gaps' density at 0.",
}


def tip(text: str) -> str:
    """A tooltip that wraps and shows any text as it is."""
    return "<p>" + escape(text).replace("\n", "<br>") + "</p>"


def explained(term: str) -> str:
    return tip(TERMS[term])
