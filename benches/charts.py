"""A picture of 4000 by 3000 pixels, as PNG and as a JPEG that is askew."""

import json
import subprocess
from pathlib import Path

import numpy as np
from jobs import Command, peak_gib, seconds
from matplotlib.figure import Figure
from PIL import Image

KVS = [16, 25, 40, 63, 90]


def a_large_picture(program: Path, folder: Path) -> None:
    figure, opening = Figure(figsize=(8, 6), layout="constrained"), np.linspace(0, 100, 201)
    axes = figure.subplots()
    for kvs, dash in zip(KVS, ["solid", "dashed", "solid", "dashdot", "solid"], strict=True):
        axes.plot(opening, kvs * 25 ** (opening / 100 - 1), linestyle=dash, label=f"Kvs {kvs}")
    axes.set(xlim=(0, 100), ylim=(0, 100), xlabel="Opening (%)", ylabel="Kv")
    axes.grid()
    axes.legend()
    figure.savefig(folder / "large.png", dpi=500)
    with Image.open(folder / "large.png") as drawn:
        drawn.convert("RGB").rotate(0.8, Image.Resampling.BICUBIC, fillcolor="white").save(folder / "large.jpg")
    for name in ["large.png", "large.jpg"]:
        flags = ["--x-axis", "0..100%", "--y-axis", "0..100kv", "--format", "json"]
        digitise: Command = [program, "digitise", folder / name, *flags]
        [chart] = json.loads(subprocess.run(digitise, check=True, capture_output=True).stdout)["charts"]
        ends = [curve["points"][-1]["value"] for curve in chart["curves"]]
        if len(ends) != len(KVS) or not np.allclose(ends, KVS, atol=0.7):
            raise SystemExit(f"{name} gave curves that end at {ends}")
        print(f"digitise {name}, 4000 by 3000: {seconds(digitise, 3):.2f} s, in {1024 * peak_gib(digitise):.0f} MiB")
