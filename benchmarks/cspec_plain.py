"""C-SPEC in plain NumPy and SciPy, written from its equations. It shares no code with the model."""

import numpy as np
from scipy.integrate import odeint

DEFAULTS = {
    "population": 1_938_000,
    "age_shares": [0.24, 0.6, 0.16],
    "initial_infections": 100,
    "transmission": 0.05,
    "onset_rate": 0.2,
    "recovery_rate": 0.2,
    "asymptomatic_share": [0.75, 0.3, 0.3],
    "asymptomatic_infectiousness": 0.375,
    "fatality": [0, 0.005, 0.1],
    "detection_symptomatic": 0.1,
    "detection_asymptomatic": 0.01,
    "detected_infectiousness": 0.5,
    "susceptibility": 1,
    "infectiousness": 1,
    "detectability": 1,
    "distanced_share": 0.01,
    "distanced_contacts": 0,
    "contacts_young": [9.76190295, 6.68764643, 0.91568368],
    "contacts_medium": [2.2706404, 10.333416, 1.01411684],
    "contacts_old": [0.29226176, 0.88528063, 1.24948302],
    "mixing": "published",
}


class Equations:
    """The strata are the three ages of the free, then those of the distanced."""

    def __init__(self, given):
        self.v = v = DEFAULTS | given
        self.alpha, self.m, k_s, k_i, k_r, shares = (
            np.tile(np.ones(3) * v[name], 2)
            for name in (
                "asymptomatic_share",
                "fatality",
                "susceptibility",
                "infectiousness",
                "detectability",
                "age_shares",
            )
        )
        self.split = np.repeat([1 - v["distanced_share"], v["distanced_share"]], 3)
        self.sizes = v["population"] * shares * self.split
        among = self.sizes if v["mixing"] == "published" else v["population"] * shares
        e, matrix = v["distanced_contacts"], [v[f"contacts_{age}"] for age in ("young", "medium", "old")]
        meeting = np.kron([[1, e], [e, e]], matrix)
        self.force = v["transmission"] * k_s[:, None] * meeting * k_i / np.where(among > 0, among, np.inf)
        self.r_i, self.r_a = k_r * v["detection_symptomatic"], k_r * v["detection_asymptomatic"]

    def __call__(self, y, t):
        s, e, ui, di, ua, da = y.reshape(10, 6)[:6]
        v, gamma = self.v, self.v["recovery_rate"]
        k = v["detected_infectiousness"]
        infected = s * (self.force @ (ui + k * di + v["asymptomatic_infectiousness"] * (ua + k * da)))
        onsets, found_i, found_a = v["onset_rate"] * e, self.r_i * ui, self.r_a * ua
        deaths = self.m * gamma * (ui + di)
        slopes = [
            -infected,
            infected - onsets,
            (1 - self.alpha) * onsets - found_i - gamma * ui,
            found_i - gamma * di,
            self.alpha * onsets - found_a - gamma * ua,
            found_a - gamma * da,
            gamma * (ui + di + ua + da) - deaths,
            onsets,
            found_i + found_a,
            deaths,
        ]
        return np.concatenate(slopes)

    def reproduction_number(self, susceptible):
        v, gamma = self.v, self.v["recovery_rate"]
        with_symptoms, without = (
            (1 + v["detected_infectiousness"] * r / gamma) / (r + gamma) for r in (self.r_i, self.r_a)
        )
        days = (1 - self.alpha) * with_symptoms + v["asymptomatic_infectiousness"] * self.alpha * without
        return np.abs(np.linalg.eigvals(susceptible[:, None] * self.force * days)).max()


def run(pieces, tolerance=1e-6):
    """(day from 1, variable, stratum): S, E, UI, DI, UA, DA, R, then onsets, detections and deaths so far.

    `pieces` holds the last day of each stretch, with its numbers.
    """
    before, day = Equations(pieces[0][1]), 1
    seeds = before.v["initial_infections"] * before.sizes / before.v["population"]
    y = np.zeros((10, 6))
    y[[0, 1, 2, 4, 7]] = before.sizes - seeds, seeds, (1 - before.alpha) * seeds, before.alpha * seeds, seeds
    rows = [y[None]]
    for last, numbers in pieces:
        equations, y = Equations(numbers), rows[-1][-1].copy()
        if (equations.split != before.split).any():
            y[:7] = np.tile(y[:7, :3] + y[:7, 3:], 2) * equations.split
        solved = odeint(equations, y.ravel(), np.arange(day, last + 1), rtol=tolerance, atol=tolerance)
        rows.append(solved[1:].reshape(-1, 10, 6))
        before, day = equations, last
    return np.concatenate(rows)
