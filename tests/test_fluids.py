"""Named fluids against CoolProp, and noise against fluids."""

import math
from collections import Counter

import numpy as np
import pytest
import valvefit
from CoolProp.CoolProp import PhaseSI, PropsSI
from fluids.control_valve import control_valve_noise_g_2011, control_valve_noise_l_2015
from fluids.piping import nearest_pipe

pytestmark = pytest.mark.filterwarnings("ignore::valvefit.ValvefitWarning")

GASES = {
    "air": "Air",
    "nitrogen": "Nitrogen",
    "oxygen": "Oxygen",
    "argon": "Argon",
    "helium": "Helium",
    "hydrogen": "Hydrogen",
    "methane": "Methane",
    "ethane": "Ethane",
    "propane": "Propane",
    "carbon-dioxide": "CarbonDioxide",
    "carbon-monoxide": "CarbonMonoxide",
    "methane:90%,ethane:7%,nitrogen:3%": "Methane[0.9]&Ethane[0.07]&Nitrogen[0.03]",
    "methane:60%,carbon-dioxide:40%": "Methane[0.6]&CarbonDioxide[0.4]",
}


def state(fluid, kelvin, pascals):
    return valvefit.size(fluid=fluid, flow="1t/h", temperature=f"{kelvin}K", p1=f"{pascals}Pa(a)", dp="10kPa")


def test_glycols_match_coolprop():
    random, errors = np.random.default_rng(1), []
    for ours, theirs in [("ethylene", "MEG"), ("propylene", "MPG")] * 100:
        percent = int(random.integers(5, 61))
        name = f"INCOMP::{theirs}-{percent}%"
        kelvin = random.uniform(PropsSI("T_freeze", "T", 300, "P", 5e5, name) + 0.1, 373)
        found = state(f"{ours}-glycol:{percent}%", kelvin, 5e5)
        density, viscosity = PropsSI(["D", "V"], "T", kelvin, "P", 5e5, name)
        errors.append([found["density_kgm3"] / density - 1, found["viscosity_cp"] / (1e3 * viscosity) - 1])
    density, viscosity = np.abs(errors).max(axis=0)
    print(f"worst differences: density {density:.1e}, viscosity {viscosity:.1e}")
    assert density < 0.002 and viscosity < 0.03


def test_gases_match_coolprop_and_liquids_are_refused():
    random, errors, refused = np.random.default_rng(2), [], 0
    while len(errors) < 200:
        ours, theirs = list(GASES.items())[random.integers(len(GASES))]
        kelvin, pascals = random.uniform(260, 500), random.uniform(1e5, 200e5)
        if "&" not in theirs and PhaseSI("T", kelvin, "P", pascals, theirs) in ("liquid", "supercritical_liquid"):
            refused += 1
            with pytest.raises(valvefit.UsageError, match="would be liquid"):
                state(ours, kelvin, pascals)
            continue
        found = state(ours, kelvin, pascals)
        z, gamma = PropsSI(["Z", "isentropic_expansion_coefficient"], "T", kelvin, "P", pascals, theirs)
        errors.append([found["z"] / z - 1, found["gamma"] / gamma - 1])
    z, gamma = np.abs(errors).max(axis=0)
    print(f"{refused} refused; worst differences: Z {z:.1e}, isentropic exponent {gamma:.1e}")
    assert refused > 5 and z < 0.005 and gamma < 0.03


def valve(case):
    """A valve that is the size of its pipes."""
    sizes = dict(valve_size=f"{case['d']}m", inlet_pipe=f"{case['d']}m", outlet_pipe=f"{case['Di']}m")
    pressures = dict(flow=f"{case['m']}kg/s", p1=f"{case['P1']}Pa(a)", p2=f"{case['P2']}Pa(a)")
    return sizes | pressures | dict(pipe_wall=f"{case['t_pipe']}m", fl=case["FL"], fd=case["Fd"])


def liquid(case):
    return valvefit.size(**valve(case), density=f"{case['rho']}kg/m3", vapour_pressure=f"{case['Psat']}Pa(a)")


def gas(case, xt=0.7):
    z = case["P1"] * case["MW"] / (case["rho"] * 8314.4626 * case["T1"])
    return valvefit.size(
        **valve(case), molar_mass=case["MW"], gamma=case["gamma"], z=z, temperature=f"{case['T1']}K", xt=xt
    )


def common_case(random):
    d, p1 = random.uniform(0.025, 0.3), random.uniform(3e5, 60e5)
    case = dict(d=d, Di=d * random.choice([1, 1.07, 1.5]), t_pipe=random.uniform(0.003, 0.012), P1=p1)
    return case | dict(FL=random.uniform(0.6, 0.95), Fd=random.uniform(0.1, 0.9)), random.uniform(500, 9000) * d**2


def test_the_noise_of_liquids_matches_fluids():
    random, regimes, worst = np.random.default_rng(3), Counter(), 0
    for _ in range(100):
        case, kv = common_case(random)
        case |= dict(rho=random.uniform(600, 1300), Psat=random.uniform(0.001, 0.3) * case["P1"])
        case["P2"] = case["P1"] - random.uniform(0.03, 0.97) * (case["P1"] - case["Psat"])
        case["m"] = kv / 3600 * math.sqrt((case["P1"] - case["P2"]) / 1e5 * 1e3 * case["rho"]) * case["FL"]
        ours = liquid(case)
        regimes[ours["cavitation"]] += 1
        worst = max(worst, abs(ours["noise_dba"] - control_valve_noise_l_2015(**case, c=1400, Kv=ours["kv"])))
    print(f"{regimes}; worst difference {worst:.2f} dB")
    assert worst < 0.5 and min(regimes[name] for name in ("none", "incipient", "choked")) >= 10


def gas_regime(case, fl):
    gamma, x = case["gamma"], 1 - case["P2"] / case["P1"]
    sonic = 1 - (2 / (gamma + 1)) ** (gamma / (gamma - 1))
    alpha = (1 - sonic) / (1 - fl**2 * sonic)
    limits = [fl**2 * sonic, sonic, 1 - gamma ** (-gamma / (gamma - 1)) / alpha, 1 - 1 / (22 * alpha)]
    return 1 + sum(x > limit for limit in limits)


def test_the_noise_of_gases_matches_fluids():
    random, regimes, worst = np.random.default_rng(4), Counter(), 0
    for index in range(100):
        case, kv = common_case(random)
        case |= dict(gamma=random.uniform(1.15, 1.65), MW=random.uniform(4, 50), T1=random.uniform(270, 700))
        left = random.uniform(0.02, 0.05) if index % 6 == 0 else random.uniform(0.08, 0.95)
        case |= dict(P2=left * case["P1"], rho=case["P1"] * case["MW"] / (8314.4626 * case["T1"]), Di=case["d"])
        case["m"] = 0.06 / 3600 * kv * math.sqrt(case["P1"] * case["rho"]) * min(1, 4 * left)
        ours = gas(case)
        regimes.update([gas_regime(case, case["FL"]), "fast" if ours["outlet_mach"] > 0.3 else "slow"])
        worst = max(worst, abs(ours["noise_dba"] - control_valve_noise_g_2011(**case, Kv=ours["kv"])))
    print(f"{regimes}; worst difference {worst:.2f} dB")
    assert worst < 0.5 and min(regimes[regime] for regime in (1, 2, 3, 4, 5, "fast", "slow")) >= 5


def test_the_worked_examples_that_fluids_gives():
    water = dict(m=40, P1=1e6, P2=6.5e5, Psat=2320, rho=997, d=0.1, Di=0.1071, FL=0.92, Fd=0.42, t_pipe=0.0036)
    vapour = dict(m=2.22, P1=1e6, P2=7.2e5, T1=450, rho=5.3, gamma=1.22, MW=19.8, d=0.1, Di=0.2031, t_pipe=0.008)
    found = [liquid(water), gas(vapour | dict(FL=0.8, Fd=0.296), xt=0.75)]
    print([(own["kv"], own["noise_dba"]) for own in found])
    assert [own["noise_dba"] for own in found] == pytest.approx([81.58, 91.68], abs=0.5)


def test_a_throttled_gas_matches_coolprop_at_constant_enthalpy():
    random, errors = np.random.default_rng(22), []
    pure = [(ours, theirs) for ours, theirs in GASES.items() if "&" not in theirs] + [("steam", "Water")]
    while len(errors) < 200:
        ours, theirs = pure[random.integers(len(pure))]
        kelvin, inlet = random.uniform(280, 700 if ours == "steam" else 500), random.uniform(3e5, 120e5)
        outlet = inlet * random.uniform(0.05, 0.9)
        if "liquid" in PhaseSI("T", kelvin, "P", inlet, theirs):
            continue
        enthalpy = PropsSI("H", "T", kelvin, "P", inlet, theirs)
        duty = {"temperature": f"{kelvin}K", "p1": f"{inlet}Pa(a)", "p2": f"{outlet}Pa(a)", "valve_size": "DN100"}
        found = valvefit.size(fluid=ours, flow="1kg/s", **duty)
        if PhaseSI("H", enthalpy, "P", outlet, theirs) == "twophase":
            assert ours == "steam" or any("condenses" in warning["message"] for warning in found["warnings"])
            continue
        density, sound = PropsSI(["D", "A"], "H", enthalpy, "P", outlet, theirs)
        velocity = 1 / (density * math.pi * 0.05**2)
        errors.append([found["outlet_velocity_ms"] / velocity - 1, found["outlet_mach"] * sound / velocity - 1])
    velocity, mach = np.abs(errors).max(axis=0)
    print(f"worst differences: velocity {velocity:.1e}, Mach number {mach:.1e}")
    assert velocity < 0.01 and mach < 0.02


@pytest.mark.parametrize("schedule", ["10", "10S", "STD", "40S", "40", "XS", "80S", "80", "160"])
def test_a_schedule_has_the_walls_that_fluids_has(schedule):
    sizes = {15: 0.5, 20: 0.75, 25: 1, 32: 1.25, 40: 1.5, 50: 2, 65: 2.5, 80: 3} | {
        25 * inches: inches for inches in (4, 5, 6, 8, 10, 12, 14, 16, 18, 20, 24)
    }
    for dn, inches in sizes.items():
        duty = {"fluid": "air", "flow": "20kg/h", "p1": "5bara", "p2": "3bara", "valve_size": f"DN{dn}"}
        wall = nearest_pipe(NPS=inches, schedule=schedule)[3]
        expected = valvefit.size(**duty, pipe_wall=f"{wall}m")["noise_dba"]
        assert valvefit.size(**duty, pipe_schedule=schedule)["noise_dba"] == pytest.approx(expected, abs=1e-6)
