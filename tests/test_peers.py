"""Sizing, water and uncertainty against fluids, iapws and GTC."""

import math

import GTC
import numpy as np
import pytest
from fluids import control_valve, friction
from iapws import IAPWS95, IAPWS97


def size(cli, **flags):
    return cli.json("size", *(f"--{name.replace('_', '-')}={value}" for name, value in flags.items()))


def liquid_case(random):
    p1 = random.uniform(2e5, 50e5)
    case = dict(rho=random.uniform(600, 1400), Psat=random.uniform(0.001, 0.5) * p1, Pc=random.uniform(40e5, 220e5))
    case |= dict(P1=p1, P2=random.uniform(0.1, 0.95) * p1, Q=10 ** random.uniform(-3, -1), FL=random.uniform(0.5, 0.98))
    flags = dict(flow=f"{case['Q']}m3/s", p1=f"{p1}Pa(a)", p2=f"{case['P2']}Pa(a)", density=f"{case['rho']}kg/m3")
    return case, flags | dict(vapour_pressure=f"{case['Psat']}Pa", critical_pressure=f"{case['Pc']}Pa", fl=case["FL"])


def gas_case(random):
    p1 = random.uniform(2e5, 80e5)
    case = dict(T=random.uniform(250, 700), MW=random.uniform(2, 60), gamma=random.uniform(1.1, 1.66))
    case |= dict(Z=random.uniform(0.8, 1.05), P1=p1, P2=random.uniform(0.1, 0.95) * p1)
    case |= dict(Q=10 ** random.uniform(-1, 1), xT=random.uniform(0.2, 0.85))
    flags = dict(flow=f"{case['Q']}Nm3/s", p1=f"{p1}Pa(a)", p2=f"{case['P2']}Pa(a)", temperature=f"{case['T']}K")
    return case, flags | dict(molar_mass=case["MW"], gamma=case["gamma"], z=case["Z"], xt=case["xT"])


PHASES = [(liquid_case, control_valve.size_control_valve_l), (gas_case, control_valve.size_control_valve_g)]


@pytest.mark.parametrize(("make", "peer"), PHASES)
def test_turbulent_sizing_matches_fluids(cli, make, peer):
    random, choked, worst = np.random.default_rng(1), 0, 0
    for _ in range(100):
        case, flags = make(random)
        ours, theirs = size(cli, **flags), peer(**case, mu=1e-5, full_output=True)
        assert ours["choked"] == theirs["choked"]
        choked += ours["choked"]
        worst = max(worst, abs(ours["kv"] / theirs["Kv"] - 1))
    print(f"{choked} choked, worst difference {worst:.1e}")
    assert worst < 1e-3 and 20 < choked < 80


def test_liquid_reducers_match_fluids_to_its_stopping_rule(cli):
    random = np.random.default_rng(2)
    for _ in range(30):
        case, flags = liquid_case(random)
        d = math.sqrt(size(cli, **flags)["kv"] / random.uniform(0.005, 0.015)) / 1000
        ours = size(cli, **flags, valve_size=f"{d}m", inlet_pipe=f"{1.5 * d}m", outlet_pipe=f"{2 * d}m")
        theirs = control_valve.size_control_valve_l(**case, mu=1e-6, d=d, D1=1.5 * d, D2=2 * d, Fd=1)
        assert ours["kv"] == pytest.approx(theirs, rel=0.01)


def test_gas_reducers_differ_from_fluids_only_by_its_expansion_factor(cli):
    random = np.random.default_rng(3)
    for _ in range(30):
        case, flags = gas_case(random)
        d = math.sqrt(size(cli, **flags)["kv"] / random.uniform(0.005, 0.015)) / 1000
        ours = size(cli, **flags, valve_size=f"{d}m", inlet_pipe=f"{1.5 * d}m")
        theirs = control_valve.size_control_valve_g(
            **case, mu=1e-7, d=d, D1=1.5 * d, D2=1.5 * d, Fd=1, full_output=True
        )
        assert ours["kv"] * ours["expansion_factor"] == pytest.approx(theirs["Kv"] * theirs["Y"], rel=0.01)


@pytest.mark.parametrize(("centistokes", "millimetres"), [(50, 50), (500, 50), (5000, 80), (200, 25)])
def test_the_viscous_kv_solves_the_equations_as_fluids_writes_them(cli, centistokes, millimetres):
    flags = dict(flow="10m3/h", dp="1bar", density="900kg/m3", fl=0.9, fd=0.7)
    kv = size(cli, **flags, viscosity=f"{centistokes}cSt", valve_size=millimetres)["kv"]
    reynolds = control_valve.Reynolds_valve(nu=centistokes * 1e-6, Q=10, D1=millimetres, FL=0.9, Fd=0.7, C=kv)
    full_trim = kv / millimetres**2 >= 0.016 * 0.865
    factor = control_valve.Reynolds_factor(FL=0.9, C=kv, d=millimetres, Rev=reynolds, full_trim=full_trim)
    assert factor < 1 and kv * factor == pytest.approx(size(cli, **flags)["kv"], rel=1e-9)


@pytest.mark.parametrize(("bar", "celsius"), [(2, None), (10, None), (100, None), (10, 300), (80, 500)])
def test_steam_is_sized_with_the_properties_of_iapws(cli, bar, celsius):
    steam = IAPWS97(P=bar / 10, T=celsius + 273.15) if celsius else IAPWS97(P=bar / 10, x=1)
    x, limit = 0.2, steam.w**2 * steam.rho / (bar * 1e5) / 1.4 * 0.7
    flags = ["--flow=2000kg/h", f"--p1={bar}bara", f"--p2={0.8 * bar}bara", "--xt=0.7", "--steam"]
    ours = cli.json("size", *flags, *([f"--temperature={celsius}C"] if celsius else []))
    # The standard's mass-flow form, whose rounded constant differs from the volume form's by 0.15 %.
    assert ours["kv"] == pytest.approx(
        2000 / (3.16 * (1 - x / (3 * limit)) * math.sqrt(x * 100 * bar * steam.rho)), rel=2e-3
    )


def test_water_matches_iapws(cli, tmp_path):
    rows = [f"{celsius},{celsius},10,50" for celsius in range(5, 51)]
    (tmp_path / "t.csv").write_text("\n".join(["opening (mm),temperature (C),flow (m3/h),dp (kPa)", *rows]))
    points = [test["points"][0] for test in cli.json("flow-test", "t.csv", statuses=(1,))["tests"]]
    water = [IAPWS95(T=273.15 + point["temperature_c"], P=0.101325) for point in points]
    density = max(abs(point["density_kg_m3"] / own.rho - 1) for point, own in zip(points, water, strict=True))
    viscosity = max(abs(point["viscosity_pa_s"] / own.mu - 1) for point, own in zip(points, water, strict=True))
    print(f"worst differences: density {density:.1e}, viscosity {viscosity:.1e}")
    assert len(points) == 46 and density < 1e-4 and viscosity < 1e-3


@pytest.mark.parametrize("standard", ["gbt30832", "iso9644"])
def test_uncertainties_match_gtc(cli, data, standard):
    flags = ["--dn=50", "--temperature=20C", "--flow-accuracy=0.5%", "--dp-accuracy=0.8%", "--density-accuracy=0.2%"]
    test = cli.json("flow-test", data / "gate-dn50-flow-test.csv", f"--standard={standard}", *flags, statuses=(1,))[
        "tests"
    ][0]
    flow, drop = GTC.ureal(1, 0.005 / 2), GTC.ureal(1, 0.008 / 2)
    density, reference, bore = (GTC.ureal(1, GTC.type_b.uniform(half)) for half in (0.002, 0.002, 0.005))
    kv, zeta = (GTC.type_a.estimate([point[key] for point in test["points"]]) for key in ("kv", "zeta"))
    assert test["kv_uncertainty"] == pytest.approx(2 * (kv * flow * GTC.sqrt(density / reference / drop)).u, rel=1e-9)
    assert test["zeta_uncertainty"] == pytest.approx(2 * (zeta * drop * bore**4 / density / flow**2).u, rel=1e-9)


@pytest.mark.parametrize(("flow", "roughness"), [(2, 0), (30, 0.05), (300, 1)])
def test_colebrook_matches_fluids(cli, flow, roughness):
    result = cli.json("pipe", "--diameter=100mm", "--length=10m", f"--flow={flow}m3/h", f"--roughness={roughness}mm")
    assert result["friction_factor"] == pytest.approx(friction.Colebrook(result["reynolds"], roughness / 100), rel=1e-9)
