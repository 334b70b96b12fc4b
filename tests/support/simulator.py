"""A plain trip simulator, written from docs/model.md. It imports nothing from linebn.

Trains move in steps of a few metres at continuous speeds, and every random event is drawn.
It knows permanent limits, signals, curves, crossings and a buffer stop, on level track.
"""

import numpy as np
from scipy.stats import norm

STEP_M = 5
K = 2 * 3.6**2
DISTRACTED, ATTENTIVE, ALERT = range(3)
CUES = {
    "AnnouncementP",
    "SignalP",
    "SignalFP",
    "SignalA",
    "SignalE",
    "WarningSign",
    "StopStationAnnouncement",
}
DEMANDS = CUES - {"SignalFP", "WarningSign"}


class Simulator:
    def __init__(self, rows, p, system):
        self.p, self.system = p, system
        self.at = {round(each["km"] * 1000): each for each in rows}
        self.line_speed = float(rows[0]["speed"])
        where = {
            kind: [x for x, each in self.at.items() if each["type"] == kind]
            for kind in {*CUES, "StopStation"}
        }
        self.limits = [
            (sign, end + p["train_length_m"], float(self.at[sign]["speed"]))
            for sign, end in zip(where["SignalP"], where["SignalFP"], strict=True)
        ]
        pairs = [
            ("AnnouncementP", "SignalP"),
            ("SignalA", "SignalE"),
            ("StopStationAnnouncement", "StopStation"),
        ]
        self.brakings = [
            (start, end, float(self.at[start].get("speed", 0)), first == "SignalA")
            for first, second in pairs
            for start, end in zip(where[first], where[second], strict=True)
        ]

    def ceiling(self, x):
        return min([self.line_speed] + [speed for start, end, speed in self.limits if start < x <= end])

    def aim(self, x, slip, warned):
        """The speed that a driver wants to have at x."""
        p, aim = self.p, np.maximum(self.ceiling(x) + slip, 0)
        for start, end, speed, only_if_warned in self.brakings:
            if start < x <= end:
                rate = (self.ceiling(start + 1) ** 2 - speed**2) / K / (end - start)
                rate = max(p["normal_braking_ms2"], min(rate, p["maximum_braking_ms2"]))
                profile = np.sqrt(np.maximum(speed + slip, 0) ** 2 + K * rate * (end - x))
                aim = np.where(warned | (not only_if_warned), np.minimum(aim, profile), aim)
        return aim

    def step(self, speed, aim):
        slowest = np.sqrt(np.maximum(speed**2 - K * self.p["maximum_braking_ms2"] * STEP_M, 0))
        return np.clip(aim, slowest, np.sqrt(speed**2 + K * self.p["acceleration_ms2"] * STEP_M))

    def tiredness(self, hours):
        return np.exp(self.p["tiredness_growth"] * (hours + self.p["hours_driven_at_start"]) ** 2)

    def drift(self, attention, hours, a):
        """Jump by jump, until each driver's time is used up."""
        p, left = self.p, np.full(len(attention), hours)
        lapse, relax = p["alert_distraction_rate"], p["relaxation_rate"]
        leaving = np.array([p["recovery_rate"] / a, p["distraction_rate"] * a, (lapse + relax) * a])
        while (left > 0).any():
            left -= self.dice.exponential(1 / leaving[attention])
            from_alert = np.where(self.chance(lapse / (lapse + relax)), DISTRACTED, ATTENTIVE)
            attention = np.where(
                left > 0, np.choose(attention, [ATTENTIVE, DISTRACTED, from_alert]), attention
            )
        return attention

    def chance(self, probability):
        return self.dice.random(self.trips) < probability

    def see(self, attention, a):
        p, draw = self.p, self.dice.random(self.trips)
        woken = np.where(draw < p["cue_alerts_probability"], ALERT, DISTRACTED)
        woken[draw > 1 - p["cue_wakes_probability"]] = ATTENTIVE
        seen = np.choose(
            attention, [woken, np.where(draw < p["cue_missed_probability"], ATTENTIVE, ALERT), ALERT]
        )
        return np.where(self.chance(p["sign_salience"] / a), seen, attention)

    def decide(self, kind, attention, a, restricted, fallen):
        """Who holds their speed, and by how much each one slips."""
        p, draw = self.p, self.dice.random(self.trips)
        attentive = attention == ATTENTIVE
        omits = (attention == DISTRACTED) | (attentive & (draw < p["omission_probability"] * a))
        if kind in DEMANDS:
            fails = attentive & self.chance(p["misreading_probability"] * a)
            fails |= self.chance(p["technical_failure_probability"])
            omits |= fails & restricted if kind in ("SignalA", "SignalE") else fails
        slips = attentive & ~omits & (draw > 1 - p["slip_probability"] * a)
        rho = np.where(restricted, p[f"signal_failure_{self.system}"], p[f"limit_failure_{self.system}"])
        unchecked = fallen | self.chance(rho)
        slip = np.where(self.chance(p["slip_fast_share"]), 1, -1) * p["slip_kmh"]
        return omits & unchecked, slip * (slips & unchecked)

    def overspeed(self, speed, limit):
        badness = speed / limit + self.dice.normal(0, 0.1, self.trips)
        return np.digitize(badness, [1.2, 1.35, 1.5]) * (speed > limit + 1e-6)

    def collision(self, speed):
        draw = self.dice.random(self.trips)
        marks = [self.p[f"impact_{level}_kmh"] for level in ("minor", "medium", "severe")]
        return sum((draw < speed**4 / (speed**4 + mark**4)).astype(int) for mark in marks)

    def hazard(self, happens, speed):
        severe = self.chance(self.p["severe_share"] * (speed / 100) ** 2)
        return happens * np.where(severe, 3, np.where(self.chance(self.p["medium_share"]), 2, 1))

    def incident(self, item, speed, attention, red, holds):
        p, kind = self.p, item["type"]
        if kind == "SignalP":
            return self.overspeed(speed, float(item["speed"])) * self.chance(p["hazard_probability"])
        if kind == "CurveIn":
            return self.overspeed(speed, p["curve_reference_speed_kmh"])
        if kind == "StopStation":
            return self.collision(speed)
        if kind == "GradeCrossing":
            factor = np.where(attention == DISTRACTED, p["crossing_distraction_factor"], 1)
            return self.hazard(self.chance(p["passive_crossing_probability"] * factor), speed)
        if kind == "SignalE":
            scatter = np.exp(p["overrun_scatter"] * norm.rvs(size=self.trips, random_state=self.dice))
            beyond = holds | (speed**2 / K / p["maximum_braking_ms2"] * scatter > p["overlap_m"])
            crash = self.collision(speed) * (beyond & self.chance(p["conflict_probability"]))
            return np.maximum(crash, 1) * (red & (speed > 1e-3))
        return None

    def run(self, trips, seed):
        """The count of each level of incident, by km."""
        self.trips, self.dice, p = trips, np.random.default_rng(seed), self.p
        never = np.zeros(trips, bool)
        speed, slip, holds = np.full(trips, p["start_speed_kmh"], float), 0, never
        warned = red = fallen = never
        lapse, recover = p["distraction_rate"] * self.tiredness(0), p["recovery_rate"] / self.tiredness(0)
        attention = np.where(self.chance(lapse / (lapse + recover)), DISTRACTED, ATTENTIVE)
        clock_speed, hours, cue_hours, cue_x, counts = p["start_speed_kmh"], 0, 0, 0, {}
        for x in range(STEP_M, max(self.at) + 1, STEP_M):
            speed = np.where(holds, speed, self.step(speed, self.aim(x, slip, warned)))
            before, clock_speed = clock_speed, self.step(clock_speed, self.aim(x, 0, np.False_))
            hours += STEP_M / 1000 / ((before + clock_speed) / 2)
            if (item := self.at.get(x)) is None:
                continue
            if (kind := item["type"]) in CUES:
                attention = self.drift(attention, hours - cue_hours, self.tiredness((hours + cue_hours) / 2))
                attention = self.see(attention, self.tiredness(hours))
                fallen = fallen | (self.dice.exponential(1 / p["fallback_rate"], trips) < (x - cue_x) / 1000)
                if kind == "SignalA":
                    warned, red = self.chance(p["stop_probability"]), never
                elif kind == "SignalE":
                    warned, red = never, warned
                holds, slip = self.decide(kind, attention, self.tiredness(hours), warned | red, fallen)
                holds, cue_hours, cue_x = holds & (speed > 1e-3), hours, x
            if (levels := self.incident(item, speed, attention, red, holds)) is not None:
                counts[item["km"]] = np.bincount(levels, minlength=4)
        return counts
