"""The keywords of each command. crates/jobs/tests/python_keywords.rs writes this file."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, TypedDict

Switch = bool | None
Text = str | float | None
Texts = Text | Sequence[str | float] | Mapping[str, str | float]
Files = str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | None


class _Fitting(TypedDict, total=False):
    model: Text
    """Form of the formula; auto takes the simpler of polynomial and log-polynomial, and follows sharp bends"""
    terms: Text
    """Most numbers in a short formula, or auto; that takes the fewest within the tolerance"""
    degree: Text
    """Degree, 0 to 20, of a least-squares fit to the points alone; auto follows the table within the tolerance"""
    through_origin: Switch
    """Make the polynomial exactly zero at opening zero"""
    tolerance: Text
    """Relative error to aim for, at the points and between them [default: 2%]"""
    weights: Text
    """How errors are weighted in the fit [default: by the table's uncertainties, else relative]"""
    no_monotone: Switch
    """Allow a formula whose Kv falls as the valve opens, or goes below zero"""
    monotone: Switch
    keep_outliers: Switch
    """Fit every point, also those that look like typing errors"""
    treat_as: Text
    """Follow the points as a maker's table, or smooth them as readings [default: by their scatter]"""


class _ReadingTables(TypedDict, total=False):
    coefficient: Text
    """Whether the values are Kv, Cv or another coefficient, where the table does not say"""
    layout: Text
    """How the table is arranged"""
    name_column: Text
    """Column of valve names, by header, number or letter; "none" if no column names them"""
    opening_column: Text
    """Column of openings"""
    value_column: Texts
    """Column of Kv or Cv values; may be given more than once"""
    openings: Texts
    """Openings of columns whose headers give none, such as 10%,20%,30%"""
    opening_unit: Text
    """Unit of the openings"""
    full_travel: Text
    """Opening at which the valve is fully open, such as 90deg, if the table ends before or after it"""
    counted_from: Text
    """Where the openings are counted from, if the flow falls as they grow [default: closed, unless the header says
    otherwise]"""
    dn: Text
    """Nominal size of the valves, such as DN50 or 2in, where the table gives none"""


class _IdentityOfTheValves(TypedDict, total=False):
    maker: Text
    """Maker of the valves, where no column names one"""
    series: Text
    """Series of the valves, where no column names one"""
    size_unit: Text
    """Unit of sizes that are bare numbers, such as 6, 8, 10, where the table leaves it in doubt"""


class _ReadingFiles(TypedDict, total=False):
    sheet: Text
    """Read only this sheet or table, by name or number"""
    page: Text
    """Search only these pages of a PDF, such as 3,5-7"""
    encoding: Text
    """Encoding of text files, such as gbk or windows-1252"""
    delimiter: Text
    """Separator of text files: a character, tab or space"""
    decimal: Text
    """Decimal mark, for numbers such as 1,234"""
    header_row: Text
    """Number of the header's row, if the wrong one is taken; 0 if the table has no header"""
    ignore_column: Texts
    """Leave this column unread; may be given more than once"""
    hidden: Switch
    """Also read a workbook's hidden sheets, rows and columns, and a document's hidden text"""


class _Documents(TypedDict, total=False):
    csv_style: Text
    """Write CSV for a double click in Excel; excel-semicolon is for countries with a decimal comma [default: plain]"""


class Fit(_Fitting, _ReadingTables, _IdentityOfTheValves, _ReadingFiles, _Documents, total=False):
    """Fit and classify every valve"""

    output: Files
    """Save the catalogue (.json) or a summary (.csv, .parquet, .xlsx); may be given more than once"""


class Series(_Fitting, _ReadingTables, _IdentityOfTheValves, _ReadingFiles, total=False):
    """One short formula for all the sizes of a series"""

    output: Files
    """Save the catalogue page (.html, .tex), a live workbook (.xlsx), the table (.csv) or code (.py, .c, .js); may
    be given more than once"""
    title: Text
    """Title in place of the usual one"""
    project: Text
    """Name or number of the project"""
    revision: Text
    """Revision, such as B"""
    date: Text
    """Date, as it is to be printed [default: today]"""
    csv_style: Text
    """Write CSV for a double click in Excel; excel-semicolon is for countries with a decimal comma [default: plain]"""


class Polyfit(_ReadingFiles, total=False):
    """Plain least squares on any x and y"""

    x: Text
    """Column of x, by header, number or letter"""
    y: Text
    """Column of y"""
    degree: Text
    """Degree, 0 to 20; auto goes by an information criterion"""
    by: Text
    """Fit each group of rows with the same text in this column"""
    sigma: Text
    """Column of standard deviations; points are weighted by 1/σ²"""
    through_origin: Switch
    """Make the polynomial exactly zero at x = 0"""
    monotone: Switch
    """Keep the fit monotone, and non-negative if the data is"""


class _ColumnsOfReadings(TypedDict, total=False):
    flow_column: Text
    """Column of flows, by header, number or letter"""
    dp_column: Text
    """Column of pressure drops or head losses; in a plant log, "none" says that there is none"""
    pipe_dp_column: Text
    """Column of the pressure drop of the test pipe alone, without the valve"""
    p1_column: Text
    """Column of upstream pressures"""
    p2_column: Text
    """Column of downstream pressures"""


class Inspect(_ReadingTables, _IdentityOfTheValves, _ReadingFiles, _ColumnsOfReadings, total=False):
    """Show how files are understood, without fitting them"""

    as_: Text
    """What the tables hold [default: found from their headers]"""
    output: Files
    """Draw a PDF's page with the use of each cell over it, as .png; several pages get their numbers in the name"""


class _Charts(TypedDict, total=False):
    chart: Text
    """Read only this chart; they are numbered from 1 over the pages that are searched"""
    x_axis: Text
    """Values at the frame's left and right edges, such as 0..8turns"""
    y_axis: Text
    """Values at the frame's bottom and top, such as 0..1.6"""
    log_x: Switch
    """The x axis that is given is logarithmic"""
    log_y: Switch
    """The y axis that is given is logarithmic"""
    frame: Text
    """The frame as LEFT,TOP,RIGHT,BOTTOM; in pixels from the top left, or in points for a PDF"""
    curve_names: Texts
    """Names of the curves, from the one that ends lowest; an empty name leaves a curve out"""


class Digitise(_Charts, _Documents, total=False):
    """Read valves' curves from a chart"""

    output: Files
    """Save the points as .csv, or draw them over the chart as .png; may be given more than once, and takes .xlsx
    and .parquet too"""
    page: Text
    """Search only these pages of a PDF, such as 3,5-7"""
    coefficient: Text
    """Whether the values are Kv or Cv; for a chart that does not say"""
    openings: Texts
    """Settings of the lines of a chart of drop against flow, by rising Kv, such as 1,2,3,4"""
    opening_unit: Text
    """Unit of the openings"""
    counted_from: Text
    """Where the axis counts the travel from [default: closed, unless its title says otherwise]"""
    full_travel: Text
    """Opening at which the valve is fully open, for an axis that counts from there"""
    decimal: Text
    """Decimal mark, for axis numbers such as 1,000"""
    dn: Text
    """Nominal size of the valves, such as DN50 or 2in; a chart of ζ needs it"""
    maker: Text
    """Maker of the valves"""
    series: Text
    """Series of the valves"""


class Compare(_Fitting, _ReadingTables, _IdentityOfTheValves, _ReadingFiles, _Documents, total=False):
    """Accuracy of each fitting method on your tables"""

    each: Switch
    """A row for each valve and method, instead of each method over all valves"""
    by_terms: Switch
    """Error against the number of terms instead, on the same valves"""
    output: Files
    """Save figures (.svg, .pdf, .png), LaTeX tables (.tex) or the table (.csv, .xlsx); may be given more than once"""
    min_points: Text
    """Compare only tables with at least this many points"""
    rising_only: Switch
    """Compare only tables that never fall"""


class _Tolerances(TypedDict, total=False):
    rated_tolerance: Text
    """Allowed deviation from the rated Kvs [default: 10%]"""
    rated_tolerance_small: Text
    """Allowed deviation from a rated Kvs below 5 [default: 20%]"""
    point_tolerance: Text
    """Allowed deviation from a reference table at every opening [default: none; beyond that on Kvs it only warns]"""
    linear_step: Text
    """Allowed rise of a linear valve over 10 % of travel, as a share of Kvs [default: 7%..13%]"""
    linear_step_top: Text
    """Allowed rise of a linear valve above 80 % of travel [default: 3%..15%]"""
    log_step: Text
    """Allowed rise of an equal-percentage valve in log Kv, as a share of the ideal rise [default: 70%..130%]"""
    log_step_bottom: Text
    """Allowed rise of an equal-percentage valve below 20 % of travel [default: 70%..180%]"""
    log_step_top: Text
    """Allowed rise of an equal-percentage valve above 80 % of travel [default: 20%..130%]"""
    slope: Text
    """Allowed slope of any other curve, as a share of the stated slope [default: 50%..200%]"""


class Check(_Tolerances, _Fitting, _ReadingTables, _IdentityOfTheValves, _ReadingFiles, total=False):
    """Check curves against their stated characteristic"""

    against: Any
    """The characteristic to check against: linear, equal-percentage, quick-opening, declared (the table's own
    column), or a reference table [default: declared]"""
    valve: Any
    """Check only this valve; may be given more than once"""
    rangeability: Text
    """Stated rangeability of an equal-percentage valve [default: that of its mean step]"""
    rated: Text
    """Rated Kvs in the table's unit, where no reference table gives it"""


class Project(TypedDict, total=False):
    """Write the project file of a folder, or add its new files to it"""


class Diff(_ReadingTables, _IdentityOfTheValves, _ReadingFiles, total=False):
    """What has changed between two catalogues"""

    tolerance: Text
    """Change of a figure that does not count [default: 0.01%]"""
    output: Files
    """Save a page (.html) or a workbook (.xlsx) with the changes marked, or the list (.csv); may be given more than
    once"""
    title: Text
    """Title in place of the usual one"""
    project: Text
    """Name or number of the project"""
    revision: Text
    """Revision, such as B"""
    date: Text
    """Date, as it is to be printed [default: today]"""
    csv_style: Text
    """Write CSV for a double click in Excel; excel-semicolon is for countries with a decimal comma [default: plain]"""


class Match(_Fitting, _ReadingTables, _IdentityOfTheValves, _ReadingFiles, _Documents, total=False):
    """Replacements for a valve, and their settings"""

    to: Text
    """The valve to replace, by its name or its size"""
    to_series: Text
    """Its series, where the name is not enough"""
    to_maker: Text
    """Its maker, where the name is not enough"""
    opening: Text
    """Its setting, such as 2.5turns or 60% [default: each opening of its table]"""
    window: Texts
    """Working travel, over which the curves are compared [default: 20%..90%]"""
    limit: Text
    """How many replacements to give [default: 10]"""
    output: Files
    """Save a row for each replacement and setting, as .csv, .parquet or .xlsx"""


class _Duty(TypedDict, total=False):
    flow: Text
    """Flow, such as 30m3/h, 132gpm or 900kg/h; for a gas Nm3/h, Sm3/h, scfh, MMSCFD, Am3/h or kg/h"""
    load: Text
    """Heat load in place of the flow, such as 12kW"""
    dt: Text
    """Temperature difference between flow and return at that load, such as 20K"""
    dp: Text
    """Pressure drop across the valve, such as 9.5kPa"""
    p1: Text
    """Inlet pressure, such as 10bara or 9barg"""
    p2: Text
    """Outlet pressure, such as 8bara or 7barg"""


class _Fluid(TypedDict, total=False):
    fluid: Text
    """The fluid by name: water, steam, propylene-glycol:30%, ethylene-glycol:40% (by mass; or 40%vol), air,
    nitrogen, methane, carbon-dioxide and other gases, or a mixture by mole such as
    methane:90%,ethane:7%,nitrogen:3%. Any other fluid is given by its properties"""
    temperature: Text
    """Temperature at the inlet, such as 20C or 68F [default: 15C; in pipe, 20C]"""
    density: Text
    """Density at the inlet, such as 965.4kg/m3"""
    specific_gravity: Text
    """Specific gravity: of a liquid against water, or of a gas against air"""
    vapour_pressure: Text
    """Vapour pressure of the liquid"""
    critical_pressure: Text
    """Critical pressure of the liquid"""
    viscosity: Text
    """Viscosity, such as 50cP or 60cSt"""
    molar_mass: Text
    """Molar mass of a gas, in kg/kmol"""
    gamma: Text
    """Ratio of specific heats of a gas"""
    z: Text
    """Compressibility factor of a gas [default: the named gas's; else 1, with a warning]"""
    steam: Switch
    """The fluid is steam: saturated, or superheated to --temperature"""


class _ValveAndPipes(TypedDict, total=False):
    style: Text
    """Body style, which gives typical values of FL, xT and Fd"""
    fl: Text
    """Liquid pressure recovery factor FL"""
    xt: Text
    """Pressure differential ratio factor xT"""
    fd: Text
    """Valve style modifier Fd"""
    xfz: Text
    """Pressure ratio xFz at which cavitation sets in [default: an estimate]"""
    valve_size: Text
    """Nominal size of the valve, such as DN50 or 2in; for reducers, viscous flow, outlet velocity and noise"""
    inlet_pipe: Text
    """Bore of the inlet pipe, such as 80mm"""
    outlet_pipe: Text
    """Bore of the outlet pipe [default: that of the inlet pipe]"""
    pipe_wall: Text
    """Wall thickness of the outlet pipe, for the noise [default: schedule 40]"""
    pipe_schedule: Text
    """Schedule of the outlet pipe in place of its wall, such as 80 or XS"""
    max_velocity: Text
    """Limit on a liquid's outlet velocity [default: 10m/s]"""
    max_mach: Text
    """Limit on a gas's outlet Mach number [default: 0.5]"""
    max_noise: Text
    """Warn of noise above this level, in dB(A) [default: 85]"""


class Solve(_Duty, _Fluid, _ValveAndPipes, _Fitting, _ReadingTables, _IdentityOfTheValves, _ReadingFiles, total=False):
    """From two of opening, flow and pressure drop, the third"""

    valve: Any
    """The valve, if the input has several"""
    opening: Text
    """Opening, such as 80%, 2.5turns or 45deg"""


class Size(_Duty, _Fluid, _ValveAndPipes, total=False):
    """The Kv that a duty needs, by IEC 60534-2-1"""

    kvs: Text
    """Kv of the fully open valve, which tells a full trim from a reduced one in viscous flow"""


class _MinimumAndMaximumCases(TypedDict, total=False):
    min_flow: Text
    """Minimum flow that the valve has to control"""
    min_dp: Text
    """Pressure drop at the minimum flow [default: what the circuit leaves; else the normal one]"""
    min_p1: Text
    """Inlet pressure at the minimum flow"""
    min_p2: Text
    """Outlet pressure at the minimum flow"""
    min_temperature: Text
    """Temperature at the minimum flow"""
    max_flow: Text
    """Maximum flow that the valve has to pass"""
    max_dp: Text
    """Pressure drop at the maximum flow [default: what the circuit leaves; else the normal one]"""
    max_p1: Text
    """Inlet pressure at the maximum flow"""
    max_p2: Text
    """Outlet pressure at the maximum flow"""
    max_temperature: Text
    """Temperature at the maximum flow"""


class _NarrowingTheCatalogue(TypedDict, total=False):
    valve: Any
    """Offer only this valve; may be given more than once"""
    class_: Texts
    """Offer only valves whose curve is of this class; may be given more than once"""
    where: Texts
    """Offer only valves with this maker, series, dn, name or source, or with this in a column of their table, such
    as maker=Acme or type=globe; may be given more than once"""
    allow_falling: Switch
    """Also offer valves whose Kv falls as the opening grows"""


class Select(
    _Duty,
    _Fluid,
    _ValveAndPipes,
    _MinimumAndMaximumCases,
    _NarrowingTheCatalogue,
    _ColumnsOfReadings,
    _Fitting,
    _ReadingTables,
    _IdentityOfTheValves,
    _ReadingFiles,
    total=False,
):
    """Rank valves for a duty, or choose one for each duty of a schedule"""

    window: Texts
    """Range of travel in which the valve should pass the normal flow [default: 70%..90%]"""
    schedule: Any
    """A table of duties: tag, flow or load, and dp, with units in the headers"""
    circuit_dp: Text
    """Pressure drop of the rest of the circuit at the normal flow; it gives the authority and the installed gain"""
    step: Text
    """Round the setting to this step, such as 0.1; "table" allows only the settings that the maker's table lists"""
    top: Text
    """How many candidates to list [default: 10 in a table, else all]"""
    output: Files
    """Save the table (.csv, .parquet), documents to print (.html) or both (.xlsx); may be given more than once"""
    contents: Text
    """What a schedule's .html or .xlsx holds [default: both; in .html without --step, sheets]"""
    tag: Text
    """Tag for the data sheet of a single duty"""
    candidate: Text
    """Rank of the candidate that gets the data sheet of a single duty [default: 1]"""
    duty: Text
    """Take the duty with this tag from the project [default: the project's only duty, if none is given]"""
    title: Text
    """Title in place of the usual one"""
    project: Text
    """Name or number of the project"""
    revision: Text
    """Revision, such as B"""
    date: Text
    """Date, as it is to be printed [default: today]"""
    csv_style: Text
    """Write CSV for a double click in Excel; excel-semicolon is for countries with a decimal comma [default: plain]"""


class Rebalance(_Fluid, _ColumnsOfReadings, _Fitting, _ReadingTables, _IdentityOfTheValves, _ReadingFiles, total=False):
    """From a measured drop, the flow and the setting for a target flow"""

    valve: Any
    """The valve, if the input has several"""
    opening: Text
    """Setting of the valve during the measurement, such as 2.5turns"""
    dp: Text
    """Pressure drop that was measured across the valve"""
    available_dp: Text
    """Pressure drop across the whole branch, including the valve"""
    target_flow: Text
    """Design flow, which the new setting is to give"""
    step: Text
    """Round the setting to this step, such as 0.1; "table" allows only the settings that the maker's table lists"""
    measurements: Any
    """A table of measurements: tag, valve, setting, dp, design flow and available dp; or the list that select
    saved, with a measured dp"""
    output: Files
    """Save the record as a table (.csv, .parquet), a page to print (.html) or both (.xlsx)"""
    title: Text
    """Title in place of the usual one"""
    project: Text
    """Name or number of the project"""
    revision: Text
    """Revision, such as B"""
    date: Text
    """Date, as it is to be printed [default: today]"""
    csv_style: Text
    """Write CSV for a double click in Excel; excel-semicolon is for countries with a decimal comma [default: plain]"""


class Table(_Fitting, _ReadingTables, _IdentityOfTheValves, _ReadingFiles, _Documents, total=False):
    """Kv at every step, or the characteriser that linearises a valve"""

    step: Text
    """Give Kv at every multiple of this opening, such as 0.1 or 5%; "table" takes the maker's openings"""
    linearise: Text
    """Give the opening for this many even steps of the signal, such as 21"""
    authority: Text
    """Linearise the flow in a circuit where the valve has this authority, such as 0.3 [default: 1, the inherent
    curve]"""
    kvs: Text
    """Kv or Cv of the fully open valve, in the unit of a table that ends before full travel"""
    wide: Switch
    """Lay the table out as makers print it: a column for each valve, to three digits"""
    valve: Any
    """Only this valve; may be given more than once"""
    output: Files
    """Save the table, as .csv, .parquet or .xlsx; or a characteriser as structured text (.st) or C (.c)"""


class Export(_Fitting, _ReadingTables, _IdentityOfTheValves, _ReadingFiles, total=False):
    """Write formulas for other tools"""

    to: Text
    """Language or program to write for"""
    output: Files
    """File to write [default: standard output]"""
    valve: Any
    """Export only this valve; may be given more than once"""
    opening: Text
    """Opening of EPANET's valves [default: fully open]"""
    gpv_only: Switch
    """Write only GPV curves, which EPANET 2.2 and WNTR can open"""
    network_units: Text
    """Unit of flow of the EPANET network; with a US unit, heads are in feet and diameters in inches [default: cmh]"""
    linearise: Text
    """Write the characteriser of this many points in place of the formulas, for c or st"""
    authority: Text
    """Authority of the valve in the characteriser's circuit, such as 0.3 [default: 1]"""
    kvs: Text
    """Kv or Cv of the fully open valve, in the unit of a table that ends before full travel"""
    flow: Text
    """Flow of the duty that the workbook opens on, such as 1.25m3/h"""
    dp: Text
    """Pressure drop of that duty, such as 10kPa"""
    density: Text
    """Density of its liquid [default: that of water at 15C]"""
    window: Texts
    """Range of travel in which a valve should pass that flow [default: 70%..90%]"""


class _FlowTests(TypedDict, total=False):
    standard: Text
    """Standard whose rules and averaging apply [default: gbt30832]"""
    temperature: Text
    """Water temperature, where the sheet has none"""
    bore: Text
    """Measured bore of the test pipe [default: the nominal size]"""
    pipe_loss: Any
    """Readings of a run without the valve, for the pipe's loss"""
    declared_kv: Text
    """Kv that the maker declares for the fully open valve, or for the one opening that was tested"""
    declared: Any
    """Table of the curves that the maker declares, to hold each opening against"""
    declared_tolerance: Text
    """Allowed deviation from the declared Kv; beyond it the test fails [default: 10%, which only warns]"""
    flow_accuracy: Text
    """Accuracy of the flow meter, such as 0.5% [default: the standard's limit]"""
    dp_accuracy: Text
    """Accuracy of the differential pressure gauge [default: the standard's limit]"""
    density_accuracy: Text
    """Accuracy of the water's density [default: 0.03%]"""
    diameter_accuracy: Text
    """Accuracy of the test pipe's bore [default: 0.5%]"""
    keep_strays: Switch
    """Keep readings that stray at low Reynolds numbers in the averages"""
    moving_disc: Switch
    """The disc moves with the flow, as in a check valve, so Kv is given against the flow"""
    xfz: Text
    """Pressure ratio at which the valve starts to cavitate"""
    language: Text
    """Language of the report [default: en]"""
    time_column: Text
    """Column of times, so that it is not taken for temperatures"""
    detail: Texts
    """An entry for the head of the report, such as maker=Acme; may be given more than once"""


class _TestRig(TypedDict, total=False):
    pipe_section: Text
    """L1 of GB/T 30832: a section that measures the pipe's own loss"""
    upstream_tap: Text
    """L2: from the upstream tap to the valve"""
    downstream_tap: Text
    """L3: from the valve to the downstream tap"""
    outlet_run: Text
    """L4: straight pipe after the downstream tap"""
    inlet_run: Text
    """L5: straight pipe before the first tap"""
    straightener: Switch
    """The straight pipe before the first tap has a flow straightener"""
    taps: Text
    """Number of pressure taps around the pipe at each measuring point"""
    tap_bore: Text
    """Bore of the pressure taps"""
    tap_tilt: Text
    """Tilt of the pressure taps from the perpendicular to the pipe, in degrees"""
    tap_line: Text
    """Bore of the line from the taps to the gauge"""
    thermometer_accuracy: Text
    """Accuracy of the thermometer, such as 0.5K"""


class FlowTest(_FlowTests, _ColumnsOfReadings, _TestRig, _IdentityOfTheValves, _ReadingFiles, total=False):
    """Reduce bench readings to Kv and ζ"""

    output: Files
    """Save a table for fit (.csv, .parquet, .xlsx), the report (.html) or everything (.json); may be given more
    than once"""
    dn: Text
    """Nominal size, where the sheet has none"""
    opening_unit: Text
    """Unit of the openings, where the sheet does not say"""
    name_column: Text
    """Column of valve names, by header, number or letter; "none" if no column names them"""
    opening_column: Text
    """Column of openings"""
    title: Text
    """Title in place of the usual one"""
    project: Text
    """Name or number of the project"""
    revision: Text
    """Revision, such as B"""
    date: Text
    """Date, as it is to be printed [default: today]"""
    csv_style: Text
    """Write CSV for a double click in Excel; excel-semicolon is for countries with a decimal comma [default: plain]"""


class _SignalsOfALog(TypedDict, total=False):
    time_column: Text
    """Column of times, by header, number or letter"""
    opening_column: Text
    """Column of the valve's position or signal, by header, number, letter, tag or sheet name"""
    temperature_column: Text
    """Column of the fluid's temperature"""
    time_zone: Text
    """Time zone of the timestamps that state none, such as Europe/Paris or +02:00"""
    opening_unit: Text
    """Unit of the openings"""
    full_travel: Text
    """Position reading of the fully open valve, such as 40mm"""
    flow_unit: Text
    """Unit of the flows, such as m3/h or Nm3/h"""
    pressure_unit: Text
    """Unit of all the pressures, such as kPa or barg"""
    opening_scale: Text
    """Multiply the logged openings by this factor, such as 0.1"""
    flow_scale: Text
    """Multiply the logged flows by this factor"""
    pressure_scale: Text
    """Multiply the logged pressures by this factor"""


class Trend(_ColumnsOfReadings, _SignalsOfALog, _Fluid, _ReadingFiles, total=False):
    """A valve's curve and backlash, from its plant log"""

    output: Files
    """Save a table for fit (.csv, .parquet, .xlsx), a page (.html) or everything (.json); may be given more than
    once"""
    name: Text
    """Name of the valve, which makes all inputs one log [default: that of the file]"""
    style: Text
    """Body style, which gives typical values of FL and xT"""
    fl: Text
    """Liquid pressure recovery factor FL"""
    xt: Text
    """Pressure differential ratio factor xT"""
    title: Text
    """Title in place of the usual one"""
    project: Text
    """Name or number of the project"""
    revision: Text
    """Revision, such as B"""
    date: Text
    """Date, as it is to be printed [default: today]"""
    csv_style: Text
    """Write CSV for a double click in Excel; excel-semicolon is for countries with a decimal comma [default: plain]"""


class Pipe(_Fluid, _ReadingFiles, _ColumnsOfReadings, total=False):
    """Flow from head loss along a pipe, and back"""

    diameter: Text
    """Bore of the pipe, such as 4mm"""
    length: Text
    """Length between the taps, such as 600mm"""
    head: Text
    """Head loss, such as 2117mm, or 168mmHg on a mercury manometer under water"""
    flow: Text
    """Flow, such as 20mL/s"""
    p1: Text
    """Inlet pressure, which a gas needs"""
    method: Text
    """Formula for the pipe's friction [default: colebrook with --roughness, else specific-resistance]"""
    roughness: Text
    """Absolute roughness, such as 0.05mm; 0 for smooth pipe"""
    specific_resistance: Text
    """Your own specific resistance, in s²/m⁶ [default: that of old steel and iron]"""
    calibrate: Switch
    """Fit the specific resistance to the measured pairs of head and flow, and use it"""


class Report(
    _Fitting,
    _ReadingTables,
    _IdentityOfTheValves,
    _ReadingFiles,
    _FlowTests,
    _ColumnsOfReadings,
    _TestRig,
    total=False,
):
    """Write one HTML report of valves or of flow tests"""

    output: Files
    """The HTML file to write"""
    title: Text
    """Title in place of the usual one"""
    project: Text
    """Name or number of the project"""
    revision: Text
    """Revision, such as B"""
    date: Text
    """Date, as it is to be printed [default: today]"""


class Plot(_Fitting, _ReadingTables, _IdentityOfTheValves, _ReadingFiles, total=False):
    """Draw charts as SVG, PNG or PDF"""

    output: Files
    """A .svg, .png or .pdf file for up to 24 valves, or a folder for a file each"""
    kind: Text
    """Kind of chart"""
    valve: Any
    """Draw only this valve; may be given more than once"""
    flow: Text
    """Flow of a duty to mark on a selection chart"""
    dp: Text
    """Pressure drop of the duty to mark"""
    image: Text
    """Format of the files in a folder"""


class Explain(TypedDict, total=False):
    """What the code of a note, warning or error means, and what to do"""
