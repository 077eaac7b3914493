"""Seeded charts: valves of known laws, and a style to draw them in."""

import random
from dataclasses import dataclass

import numpy as np

COLOURS = ["#1f77b4", "#d62728", "#2ca02c", "#ff7f0e", "#9467bd", "#000000"]
DASHES = ["solid", "dashed", "dashdot", "dotted"]
MARKERS = ["o", "s", "^", "D"]
# The full travel, the step of its grid, its unit as a flag has it, and its titles.
TRAVELS = [
    (100, 10, "%", ["Opening (%)", "Hub in %", "Valve travel, %", "Ouverture (%)"]),
    (100, 20, "%", ["Percent of rated travel", "Apertura (%)"]),
    (90, 10, "deg", ["Disc angle (°)", "Opening angle, degrees"]),
    (8, 1, "turns", ["Number of turns", "Umdrehungen"]),
    (4, 0.5, "turns", ["Handwheel turns open"]),
    (20, 5, "mm", ["Stroke (mm)"]),
]
UNITS = {"%": "percent", "deg": "degrees", "turns": "turns", "mm": "mm"}


def law(rng, is_log):
    """A share of Kvs against the share of the travel."""
    ratio, start, bend = rng.choice([25, 30, 50]), rng.uniform(0.02, 0.05), rng.uniform(2, 4)
    positive = [lambda h: ratio ** (h - 1), lambda h: start + (1 - start) * h, lambda h: start + (1 - start) * h**2]
    from_zero = [
        lambda h: h,
        lambda h: (1 - np.exp(-bend * h)) / (1 - np.exp(-bend)),
        lambda h: (1 - np.cos(np.pi * h**1.3)) / 2,
        lambda h: h**1.7,
    ]
    return rng.choice(positive if is_log else positive + from_zero)


@dataclass
class Valve:
    name: str
    kvs: float
    law: object
    colour: str
    dash: str
    marker: str | None


class Chart:
    def __init__(self, seed):
        self.seed, rng = seed, random.Random(seed)
        self.travel, self.x_step, self.unit, titles = rng.choice(TRAVELS)
        self.x_title, self.coefficient = rng.choice(titles), rng.choice(["kv", "cv"])
        self.y_title = rng.choice({"kv": ["Kv (m³/h)", "Kv"], "cv": ["Cv", "Flow coefficient Cv"]}[self.coefficient])
        self.is_log = rng.random() < 0.2
        self.top = rng.choice([1, 10, 100, 1000]) * (1 if self.is_log else rng.choice([1, 1.6, 2, 4, 5]))
        self.bottom = self.top / 1000 if self.is_log else 0
        self.pens = rng.choice(["colours", "colours", "dashes", "black", "both"])
        self.has_line = rng.random() < 0.87
        has_markers = not self.has_line or rng.random() < 0.2
        count, shared, is_crossing = rng.choice([1, 1, 2, 2, 3, 4]), law(rng, self.is_log), rng.random() < 0.35
        colours, markers, ratio = rng.sample(COLOURS, count), rng.sample(MARKERS, count), rng.uniform(0.55, 0.75)
        first = self.top * rng.uniform(0.78, 0.97)
        self.valves = [
            Valve(
                name=f"DN{size}",
                kvs=first * ratio ** (count - 1 - place),
                law=law(rng, self.is_log) if is_crossing else shared,
                colour=colours[place] if self.pens in ("colours", "both") else "#000000",
                dash=DASHES[place] if self.pens in ("dashes", "both") else "solid",
                marker=markers[place] if has_markers else None,
            )
            for place, size in enumerate([25, 32, 40, 50][:count])
        ]
        can_have_a_legend = self.pens != "black" or has_markers or count == 1
        self.names = rng.choice(["legend", "legend", "outside", "ends"]) if can_have_a_legend else "ends"
        self.grid = rng.choice(["grey", "grey", "dotted", "black", "level", "shaded", "none"])
        self.is_boxed, self.width = rng.random() < 0.7, rng.choice([0.8, 1.2, 1.5, 2.2])
        self.inches, self.font = rng.choice([(6.4, 4.8), (5, 4), (7, 4.5), (5.5, 5.5)]), rng.choice([8, 10, 11])
        self.dpi, self.quality = rng.choice([100, 100, 150, 200, 300]), rng.choice([70, 80, 90])
        self.tilt = rng.choice([0, 0, 0, rng.uniform(-2, 2)])
        self.has_margins, self.has_ticks_inside = rng.random() < 0.3, rng.random() < 0.3

    def points(self, valve, count):
        share = np.linspace(0, 1, count)
        return share * self.travel, valve.kvs * valve.law(share)

    def truth(self, valve, openings):
        return valve.kvs * valve.law(np.clip(np.asarray(openings) / self.travel, 0, 1))

    def shares(self, values):
        """Values as shares of the full scale."""
        return np.log10(values / self.bottom) / 3 if self.is_log else values / self.top

    def flags(self):
        """What a user has to give where the axes are no text."""
        axes = ["--x-axis", f"0..{self.travel}{self.unit}", "--y-axis", f"{self.bottom}..{self.top}"]
        return [*axes, "--coefficient", self.coefficient, *["--log-y"] * self.is_log]
