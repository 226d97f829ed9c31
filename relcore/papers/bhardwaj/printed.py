"""The paper's formulas as printed, mistakes included.

The inputs are p, a, r1 and r2. Where the paper writes s, S1 or S2 for a probability, we read s2, s1 and s2.
In a transform, q01 and Z0 stand for q01*(h) and Z0*(h), and N1h for N1(h). dD2 is D2'(1).
"""

COMPLEMENTS = {"q": "1 - p", "b": "1 - a", "s1": "1 - r1", "s2": "1 - r2"}

KERNEL = {
    "Q01": "a*p*(1 - q**(t + 1))/(1 - q)",
    "Q03": "b*p*(1 - q**(t + 1))/(1 - q)",
    "Q10": "r2*q*(1 - (q*s2)**(t + 1))/(1 - q*s2)",
    "Q11": "r2*p*(1 - (q*s2)**(t + 1))/(1 - q*s2)",
    "Q12": "p*s2*(1 - (q*s2)**(t + 1))/(1 - q*s2)",
    "Q21": "r2*(1 - s2**(t + 1))/(1 - s2)",
    "Q31": "r1*(1 - s1**(t + 1))/(1 - s1)",
}

JUMPS = {
    "P01": "a*p/(1 - q)",
    "P03": "b*p/(1 - q)",
    "P10": "r2*q/(1 - q*s2)",
    "P11": "r2*p/(1 - q*s2)",
    "P12": "p*s2/(1 - q*s2)",
}

SOJOURNS = {"mu0": "1/(1 - q)", "mu1": "1/(1 - q*s2)", "mu2": "1/(1 - s2)", "mu3": "1/(1 - s1)"}

# The sums of m_ij over j, for i = 0 to 3.
MEAN_SUMS = ("mu0", "q*s2*mu1", "s2*mu2", "s1*mu3")

STAYS = {"Z0": "q**t", "Z1": "(q*s2)**t"}

# conv(f, g) is the paper's convolution of f(t - 1) and g(t - 1).
RECURSIONS = {
    "R0": "Z0 + conv(q01, R1)",
    "R1": "Z1 + conv(q10, R0) + conv(q11, R1)",
    "A0": "Z0 + conv(q01, A1) + conv(q03, A3)",
    "A1": "Z1 + conv(q10, A0) + conv(q11, A1) + conv(q12, A2)",
    "A2": "conv(q21, A1)",
    "A3": "conv(q31, A1)",
    "B0": "conv(q01, B1) + conv(q03, B3)",
    "B1": "Z1 + conv(q10, B0) + conv(q11, B1) + conv(q12, B2)",
    "B2": "Z2 + conv(q21, B1)",
    "B3": "Z3 + conv(q31, B1)",
}

DETERMINANTS = {
    "N1h": "det([Z0, -h*q01], [Z1, 1 - h*q11])",
    "D1h": "det([1, -h*q01], [-h*q10, 1 - h*q11])",
    "N2h": "det([Z0, -h*q01, 0, -h*q03], [Z1, 1 - h*q11, -h*q12, 0], [0, -h*q21, 1, 0], [0, -h*q31, 0, 1])",
    "D2h": (
        "det([1, -h*q01, 0, -h*q03], [-h*q10, 1 - h*q11, -h*q12, 0], [0, -h*q21, 1, 0], [0, -h*q31, 0, 1])"
    ),
    "N3h": "det([0, -h*q01, 0, -h*q03], [Z1, 1 - h*q11, -h*q12, 0], [Z2, -h*q21, 1, 0], [Z3, -h*q31, 0, 1])",
}

EXPANSIONS = {
    "N1h": "Z0*(1 - h*q11) + h*Z1*q01",
    "D1h": "1 - h*q11 - h**2*q01*q10",
    "N2h": "Z0*(1 - h*q11) - h**2*q12*q21*Z0 + h*q01*Z1 + h**2*q31*q03*Z1",
    "D2h": "1 - h*q11 - h**2*q12*q21 - h**2*q01*q10 - h**3*q03*q10*q31",
    "N3h": (
        "h*q01*Z1 + h*q12*Z2 + h**2*q03*q31*Z1 + h*q03*(1 - h*q11)*Z3"
        " + h**3*q12*q03*q31*Z2 - h**3*q12*q21*q03*Z3"
    ),
}

TRANSFORMS = {"R": "N1h/D1h", "A": "N2h/D2h", "B": "N3h/D2h"}

LIMITS = {
    "N1": "mu0*(1 - P11) + mu1*P01 + P11 + P01*P10 - 1",
    "D1": "1 - P11 - P01*P10",
    "N2": "mu0*(1 - P11 - P12) + mu1*(P01 + P03)",
    "dD2": "-(q*s2*mu1 + mu0*P10 + P03*P10*s1*mu3 + P12*s2*mu2)",
    "N3": "mu1 + mu2*P12*(1 + P03) + mu3*P03*(1 - P11 - P12)",
}

MEASURES = {"MTSF": "N1/D1", "A0": "N2/dD2", "B0": "-N3/dD2"}
PROFIT = "C0*A0 - C1*B0"

# From the four inputs to the three measures.
CALCULATION = COMPLEMENTS | JUMPS | SOJOURNS | LIMITS | MEASURES

# Not printed: the slip that the search finds behind the paper's availability and busy fraction.
SLIPPED = CALCULATION | {"P01": "a*p/(1 - p)", "P03": "b*p/(1 - p)"}
