//! Every column of results. A result names its columns by these constants, so an unknown key cannot be compiled.

use super::Column;
use super::Digits::{self, AsPrinted, Decimals, Leading, Significant};

/// Names, keywords and counts.
const PLAIN: Option<Digits> = Some(Significant(4));
/// Sentences and formulas.
const PROSE: Option<Digits> = None;

macro_rules! columns {
    ($($name:ident $key:literal $label:literal $unit:literal $digits:expr;)+) => {
        $(#[doc = $label] pub const $name: Column = Column::described($key, $label, $unit, $digits);)+
        pub(super) static ALL: &[Column] = &[$($name),+];
    };
}

columns! {
    // The valve.
    NAME "name" "Name" "" PLAIN;
    VALVE "valve" "Valve" "" PLAIN;
    MAKER "maker" "Maker" "" PLAIN;
    SERIES "series" "Series" "" PLAIN;
    DN "dn" "DN" "" Some(Significant(4));
    SOURCE "source" "Source" "" PLAIN;
    TAG "tag" "Tag" "" PLAIN;
    STYLE "style" "Body style" "" PLAIN;
    FILE "file" "File" "" PLAIN;

    // Its table and its fit.
    CLASS "class" "Class" "" PLAIN;
    MARGINAL "marginal" "Marginal" "" PLAIN;
    KVS "kvs" "Kvs" "" Some(AsPrinted(4));
    COEFFICIENT_UNIT "coefficient_unit" "Unit" "" PLAIN;
    RANGEABILITY "rangeability" "Rangeability" "" Some(Significant(3));
    OPENING_MIN "opening_min" "From" "" Some(Significant(4));
    OPENING_MAX "opening_max" "To" "" Some(Significant(4));
    OPENING_UNIT "opening_unit" "Opening unit" "" PLAIN;
    LARGEST_VALUE "largest_value" "Largest value" "" Some(AsPrinted(4));
    TABLE_VALUE "table_value" "Table" "" Some(AsPrinted(4));
    FITTED "fitted" "Fit" "" Some(Significant(4));
    FACTORS "factors" "Factors" "" PLAIN;
    POINTS "points" "Points" "" PLAIN;
    EXCLUDED "excluded" "Left out" "" PLAIN;
    MODEL "model" "Model" "" PLAIN;
    DEGREE "degree" "Degree" "" PLAIN;
    TERMS "terms" "Terms" "" PLAIN;
    KVS_KV "kvs_kv" "Kvs" "m³/h" Some(AsPrinted(4));
    KVS_CV "kvs_cv" "Cv fully open" "" Some(AsPrinted(4));
    CORRECTIONS "corrections" "Corrections" "" PROSE;
    LISTED "listed" "Listed" "" PLAIN;
    OPEN_KEYS "open" "Still open" "" PROSE;
    OTHER_SOURCES "other_sources" "Also in" "" PLAIN;
    CHANGE "change" "Change" "" PLAIN;
    OLD_NAME "old_name" "Old name" "" PLAIN;
    OLD "old" "Old" "" Some(AsPrinted(5));
    NEW "new" "New" "" Some(AsPrinted(5));
    CHANGE_PERCENT "change_percent" "Change" "%" Some(Decimals(1));
    INTERPOLATED "interpolated" "Interpolated" "" PLAIN;
    KVS_PERCENT "kvs_percent" "Kvs off by" "%" Some(Decimals(1));
    WORST_PERCENT "worst_percent" "Curve off by" "%" Some(Decimals(1));
    OLD_OPENING "old_opening" "Old setting" "" Some(Significant(4));
    KVS_ERROR_PERCENT "kvs_error_percent" "Kvs off by" "%" Some(Decimals(2));
    MEDIAN_SIZE_PERCENT "median_size_percent" "Median size" "%" Some(Decimals(2));
    WORST_SIZE_PERCENT "worst_size_percent" "Worst size" "%" Some(Decimals(2));
    WORST_POINT_PERCENT "worst_point_percent" "Worst point" "%" Some(Decimals(2));
    BETWEEN_POINTS_PERCENT "between_points_percent" "Between points" "%" Some(Decimals(2));
    RMS_PERCENT "rms_percent" "RMS error" "%" Some(Decimals(2));
    R_SQUARED "r_squared" "R²" "" Some(Decimals(5));
    WITHIN_TOLERANCE "within_tolerance" "Within tolerance" "" PLAIN;
    DISTANCE_LINEAR "distance_linear" "Distance from linear" "" Some(Significant(3));
    DISTANCE_EQUAL_PERCENTAGE "distance_equal_percentage" "Distance from equal percentage" "" Some(Significant(3));
    DISTANCE_QUICK_OPENING "distance_quick_opening" "Distance from quick opening" "" Some(Significant(3));
    FORMULA "formula" "Formula" "" PROSE;
    WARNINGS "warnings" "Warnings" "" PROSE;

    // Methods that are compared.
    METHOD "method" "Method" "" PLAIN;
    VALVES "valves" "Valves" "" PLAIN;
    WORST_POINT "worst_point" "Worst point" "%" Some(Decimals(2));
    WORST_POINT_MEDIAN "worst_point_median" "Worst point median" "%" Some(Decimals(2));
    WORST_POINT_P90 "worst_point_p90" "Worst point p90" "%" Some(Decimals(2));
    BETWEEN_POINTS "between_points" "Between points" "%" Some(Decimals(2));
    BETWEEN_POINTS_MEDIAN "between_points_median" "Between points median" "%" Some(Decimals(2));
    BETWEEN_POINTS_P90 "between_points_p90" "Between points p90" "%" Some(Decimals(2));
    LOO "loo" "Left out" "%" Some(Decimals(2));
    LOO_MEDIAN "loo_median" "Left out median" "%" Some(Decimals(2));
    LOO_P90 "loo_p90" "Left out p90" "%" Some(Decimals(2));
    LOO_LESS_PCHIP "loo_less_pchip" "Less PCHIP" "%" Some(Decimals(2));
    LOO_LESS_PCHIP_LOW "loo_less_pchip_low" "Interval from" "%" Some(Decimals(2));
    LOO_LESS_PCHIP_HIGH "loo_less_pchip_high" "Interval to" "%" Some(Decimals(2));
    LARGER_ERROR_MEDIAN "larger_error_median" "Larger error median" "%" Some(Decimals(2));
    LARGER_ERROR_P90 "larger_error_p90" "Larger error p90" "%" Some(Decimals(2));
    R_SQUARED_MEDIAN "r_squared_median" "R² median" "" Some(Decimals(5));
    COEFFICIENTS "coefficients" "Terms" "" PLAIN;
    COEFFICIENTS_MEDIAN "coefficients_median" "Terms median" "" Some(Significant(4));
    FALLING "falling" "Falls" "" PLAIN;
    NEGATIVE "negative" "Below zero" "" PLAIN;

    // Plain least squares.
    POWER "power" "Power" "" PLAIN;
    COEFFICIENT "coefficient" "Coefficient" "" Some(Significant(4));
    STANDARD_ERROR "standard_error" "Standard error" "" Some(Significant(4));
    RESIDUAL_SD "residual_sd" "Residual standard deviation" "" Some(Significant(4));

    // Checks.
    AGAINST "against" "Against" "" PLAIN;
    PASSED "passed" "Passed" "" PLAIN;
    HOLDS_FROM_PERCENT "holds_from_percent" "Holds from" "%" Some(Decimals(1));
    HOLDS_TO_PERCENT "holds_to_percent" "Holds to" "%" Some(Decimals(1));
    FAILING "failing" "Failing" "" PROSE;
    REFERENCE "reference" "Reference" "" Some(Significant(4));
    WORST_DEVIATION_PERCENT "worst_deviation_percent" "Furthest off" "%" Some(Decimals(1));
    DECLARED_KV "declared_kv" "Declared Kv" "" Some(AsPrinted(4));
    AGREEMENT "agreement" "Agreement" "" PLAIN;
    CLAUSE "clause" "Clause" "" PLAIN;
    RULE "rule" "Rule" "" PLAIN;
    STATUS "status" "Status" "" PLAIN;
    UNCERTAINTY "uncertainty" "Uncertainty" "" Some(Significant(2));
    WITHIN_10_PERCENT_FROM "within_10_percent_from" "Within 10 % from" "" Some(Significant(4));
    VALUE "value" "Value" "" Some(Significant(4));
    LIMIT "limit" "Limit" "" PLAIN;

    // The valve at a duty.
    CASE "case" "Case" "" PLAIN;
    PRESETTING "presetting" "Setting" "" PLAIN;
    OPENING "opening" "Opening" "" Some(Significant(4));
    OPENING_PERCENT "opening_percent" "Travel" "%" Some(Decimals(1));
    MIN_PERCENT "min_percent" "Min travel" "%" Some(Decimals(1));
    MAX_PERCENT "max_percent" "Max travel" "%" Some(Decimals(1));
    IN_WINDOW "in_window" "In window" "" PLAIN;
    VERDICT "verdict" "Verdict" "" PLAIN;
    VERDICT_REASONS "verdict_reasons" "Why" "" PROSE;
    SIZED_FLUID "sized_fluid" "Fluid" "" PLAIN;
    SIZED_TEMPERATURE_C "sized_temperature_c" "Temperature" "°C" Some(Significant(4));
    SIZED_DENSITY_KGM3 "sized_density_kgm3" "Density" "kg/m³" Some(Significant(4));
    CVS "cvs" "Cv open" "" Some(AsPrinted(4));
    KV "kv" "Kv" "" Some(Significant(4));
    KV_NEEDED "kv_needed" "Kv needed" "m³/h" Some(Significant(4));
    CV "cv" "Cv" "" Some(Significant(4));
    AUTHORITY "authority" "Authority" "" Some(Decimals(2));
    INSTALLED_GAIN "installed_gain" "Installed gain" "" Some(Decimals(2));
    SET_FLOW_M3H "set_flow_m3h" "Flow at the setting" "m³/h" Some(Significant(4));
    SET_DP_KPA "set_dp_kpa" "Drop at design flow" "kPa" Some(Significant(4));
    DEVIATION_PERCENT "deviation_percent" "Off by" "%" Some(Decimals(1));
    REASON "reason" "Reason" "" PROSE;
    MEASURED_OPENING "measured_opening" "Measured at" "" Some(Significant(4));
    MEASURED_DP_KPA "measured_dp_kpa" "Measured drop" "kPa" Some(Significant(4));
    TARGET_FLOW_M3H "target_flow_m3h" "Target flow" "m³/h" Some(Significant(4));
    EXPECTED_FLOW_M3H "expected_flow_m3h" "Expected flow" "m³/h" Some(Significant(4));
    SIGNAL_PERCENT "signal_percent" "Signal" "%" Some(Decimals(1));
    IN_TABLE "in_table" "In table" "" PLAIN;

    // The fluid and its flow.
    FLUID "fluid" "Fluid" "" PLAIN;
    FLOW_M3H "flow_m3h" "Flow" "m³/h" Some(Significant(4));
    FLOW_GPM "flow_gpm" "Flow" "gpm" Some(Significant(4));
    FLOW_ML_S "flow_ml_s" "Flow" "mL/s" Some(Significant(4));
    FLOW_KGH "flow_kgh" "Mass flow" "kg/h" Some(Significant(4));
    FLOW_NM3H "flow_nm3h" "Normal flow" "Nm³/h" Some(Significant(4));
    DP_KPA "dp_kpa" "Pressure drop" "kPa" Some(Significant(4));
    DP_PSI "dp_psi" "Pressure drop" "psi" Some(Significant(4));
    P1_KPA_ABS "p1_kpa_abs" "Inlet pressure" "kPa abs" Some(Significant(4));
    P2_KPA_ABS "p2_kpa_abs" "Outlet pressure" "kPa abs" Some(Significant(4));
    TEMPERATURE_C "temperature_c" "Temperature" "°C" Some(Significant(4));
    DENSITY_KGM3 "density_kgm3" "Density" "kg/m³" Some(Significant(4));
    VISCOSITY_CP "viscosity_cp" "Viscosity" "cP" Some(Significant(3));
    VAPOUR_PRESSURE_KPA_ABS "vapour_pressure_kpa_abs" "Vapour pressure" "kPa abs" Some(Significant(3));
    MOLAR_MASS "molar_mass" "Molar mass" "kg/kmol" Some(Significant(4));
    Z "z" "Compressibility Z" "" Some(Significant(3));
    GAMMA "gamma" "Isentropic exponent" "" Some(Significant(3));
    CHOKED "choked" "Choked" "" PLAIN;
    CHOKED_DP_KPA "choked_dp_kpa" "Chokes from" "kPa" Some(Significant(4));
    FLASHING "flashing" "Flashing" "" PLAIN;
    CAVITATION "cavitation" "Cavitation" "" PLAIN;
    CAVITATION_INDEX "cavitation_index" "Cavitation index" "" Some(Significant(4));
    EXPANSION_FACTOR "expansion_factor" "Expansion factor" "" Some(Significant(4));
    PIPING_FACTOR "piping_factor" "Piping factor" "" Some(Significant(4));
    REYNOLDS "reynolds" "Reynolds number" "" Some(Leading(3));
    REYNOLDS_FACTOR "reynolds_factor" "Reynolds factor" "" Some(Significant(4));
    FL "fl" "FL" "" Some(Significant(2));
    XT "xt" "xT" "" Some(Significant(2));
    FD "fd" "Fd" "" Some(Significant(2));
    XF "xf" "Pressure ratio xF" "" Some(Significant(2));
    OUTLET_VELOCITY_MS "outlet_velocity_ms" "Outlet velocity" "m/s" Some(Decimals(1));
    OUTLET_MACH "outlet_mach" "Outlet Mach" "" Some(Decimals(2));
    NOISE_DBA "noise_dba" "Noise" "dB(A)" Some(Decimals(0));

    // Pipes.
    ROW "row" "Row" "" PLAIN;
    HEAD_M "head_m" "Head loss" "m" Some(Significant(4));
    REGIME "regime" "Regime" "" PLAIN;
    ZONE "zone" "Zone" "" PLAIN;
    VELOCITY_MS "velocity_ms" "Velocity" "m/s" Some(Significant(4));
    SPECIFIC_RESISTANCE "specific_resistance" "Specific resistance" "s²/m⁶" Some(Significant(4));
    FRICTION_FACTOR "friction_factor" "Friction factor" "" Some(Significant(4));
    MEASURED_FLOW_M3H "measured_flow_m3h" "Measured flow" "m³/h" Some(Significant(4));
    ERROR_PERCENT "error_percent" "Error" "%" Some(Decimals(2));

    // Flow tests.
    UPSTREAM_KPA "upstream_kpa" "Upstream pressure" "kPa gauge" Some(Significant(4));
    BENCH_DP_KPA "bench_dp_kpa" "Bench drop" "kPa" Some(Significant(4));
    PIPE_DP_KPA "pipe_dp_kpa" "Pipe drop" "kPa" Some(Significant(4));
    KV_UNCERTAINTY "kv_uncertainty" "Kv uncertainty" "" Some(Significant(2));
    ZETA "zeta" "ζ" "" Some(Significant(4));
    ZETA_UNCERTAINTY "zeta_uncertainty" "ζ uncertainty" "" Some(Significant(2));
    EXPONENT "exponent" "Exponent" "" Some(Significant(4));
    DROPPED "dropped" "Dropped" "" PLAIN;
    FAILED "failed" "Failed" "" PLAIN;
    NOT_CHECKED "not_checked" "Not checked" "" PLAIN;
    STATED_PERCENT "stated_percent" "Stated" "%" Some(Decimals(3));
    DIVISOR "divisor" "Divisor" "" Some(Significant(3));
    SENSITIVITY "sensitivity" "Sensitivity" "" Some(Significant(4));
    CONTRIBUTION_PERCENT "contribution_percent" "Contribution" "%" Some(Decimals(3));

    // Plant logs.
    VALUE_UNIT "value_unit" "Value unit" "" PLAIN;
    FLOW_UNIT "flow_unit" "Flow unit" "" PLAIN;
    ROWS "rows" "Rows" "" PLAIN;
    SCATTER_PERCENT "scatter_percent" "Scatter" "%" Some(Decimals(1));
    UNCERTAINTY_PERCENT "uncertainty_percent" "Uncertainty" "%" Some(Decimals(1));
    BACKLASH_PERCENT "backlash_percent" "Backlash" "%" Some(Decimals(1));
    BACKLASH_UNCERTAINTY_PERCENT "backlash_uncertainty_percent" "Backlash uncertainty" "%" Some(Decimals(1));

    // The cells of a sheet.
    CELLS "cells" "Cells" "" PLAIN;
    COUNT "count" "Count" "" PLAIN;
    USE "use" "Use" "" PLAIN;
    DETAIL "detail" "Detail" "" PLAIN;
    QUANTITY "quantity" "Quantity" "" PLAIN;

    // Codes of diagnostics.
    CODE "code" "Code" "" PLAIN;
    SEVERITY "severity" "Severity" "" PLAIN;
    TOPIC "topic" "Topic" "" PLAIN;
    MEANING "meaning" "Meaning" "" PROSE;
    ADVICE "advice" "What to do" "" PROSE;
}
