"""Games in which an action has a vector of outcomes, and the adversary picks their weights.

Budget, coverage and impact games are of this form. Outcomes are the chances of reaching each
customer, or the negative of each scenario's impact. Weights are never negative.
"""
