"""The right formulas, where the paper's are wrong or missing. The notation is that of ``printed``."""

from relcore.papers.bhardwaj import printed

MEAN_SUM_0 = "q*mu0"

EXPANSIONS = printed.EXPANSIONS | {
    "N3h": printed.EXPANSIONS["N3h"].replace("+ h*q12*Z2", "+ h**2*q01*q12*Z2")
}

CALCULATION = printed.CALCULATION | {
    "dD2": "-(mu1 + mu0*P10 + P03*P10*mu3 + P12*mu2)",
    "N3": "mu1 + mu2*P12*(P01 + P03) + mu3*P03*(1 - P11 - P12)",
    "A0": "-N2/dD2",
}

# The paper uses the rest without writing them out: Z_i(t) and q_ij(t), and then their transforms.
SEQUENCES = printed.STAYS | {"Z2": "s2**t", "Z3": "s1**t"}
STAY_TRANSFORMS = {"Z0": "1/(1 - h*q)", "Z1": "1/(1 - h*q*s2)", "Z2": "1/(1 - h*s2)", "Z3": "1/(1 - h*s1)"}
MOVES = {
    "q01": "a*p*Z0",
    "q03": "b*p*Z0",
    "q10": "r2*q*Z1",
    "q11": "r2*p*Z1",
    "q12": "p*s2*Z1",
    "q21": "r2*Z2",
    "q31": "r1*Z3",
}
