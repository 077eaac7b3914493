//! The codes of diagnostics, each with what it means and what to do. docs/codes.md is written from this list.

use crate::{UnknownKeyword, keywords};

keywords! {
    /// How serious a diagnostic is.
    Severity {
        /// Something was passed over or assumed in a file as a whole.
        Note = "note",
        /// A result needs care.
        Warning = "warning",
        /// An input or a check failed, or there is no answer.
        Error = "error",
    }
}

/// How much a diagnostic bears on the answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Weight {
    /// The numbers rest on something that had to be assumed or converted.
    Assumption,
    /// It may change what the user does.
    Decisive,
    /// It leaves the answer as it is.
    Minor,
}

macro_rules! codes {
    ($($topic:literal { $($variant:ident $name:literal $severity:ident $weight:ident $meaning:literal $advice:literal;)+ })+) => {
        /// The kind of a diagnostic. Its name stays the same in every release.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $($(#[doc = $meaning] $variant,)+)+
        }

        const ENTRIES: &[Entry] = &[$($(Entry {
            severity: Severity::$severity,
            weight: Weight::$weight,
            topic: $topic,
            meaning: $meaning,
            advice: $advice,
        },)+)+];

        impl Code {
            /// Every code, by topic.
            pub const ALL: &'static [Self] = &[$($(Self::$variant,)+)+];
            /// The name of every code, in the same order.
            pub const NAMES: &'static [&'static str] = &[$($($name,)+)+];
        }
    };
}

struct Entry {
    severity: Severity,
    weight: Weight,
    topic: &'static str,
    meaning: &'static str,
    advice: &'static str,
}

impl Code {
    fn entry(self) -> &'static Entry {
        &ENTRIES[self as usize]
    }

    /// Such as `excluded-point`.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// The severity that it usually has.
    pub fn severity(self) -> Severity {
        self.entry().severity
    }

    /// How much it bears on the answer.
    pub fn weight(self) -> Weight {
        self.entry().weight
    }

    /// The part of the work that it belongs to.
    pub fn topic(self) -> &'static str {
        self.entry().topic
    }

    /// What it means.
    pub fn meaning(self) -> &'static str {
        self.entry().meaning
    }

    /// What to do about it. [`Voice::advice`](crate::Voice::advice) names its options in a front end's terms.
    pub fn advice(self) -> &'static str {
        self.entry().advice
    }
}

impl std::str::FromStr for Code {
    type Err = UnknownKeyword;

    fn from_str(name: &str) -> Result<Self, UnknownKeyword> {
        let found = Self::ALL.iter().copied().find(|code| code.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| UnknownKeyword::new(name, Self::NAMES))
    }
}

impl std::fmt::Display for Code {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.pad(self.name())
    }
}

codes! {
    "Files" {
        FileAccess "file-access" Error Decisive "A file or folder cannot be opened or written."
            "Check its name and its permissions, and close it in any program that holds it open.";
        UnreadFormat "unread-format" Error Decisive "The file is in a format that valvefit does not read."
            "Save the table as xlsx or CSV.";
        DamagedFile "damaged-file" Error Decisive "The file is damaged or cut short." "Copy, download or save it again.";
        Password "password" Error Decisive "The file is encrypted with a password."
            "Open it, and save or print a copy without the password.";
        NewerFormat "newer-format" Error Decisive "The catalogue or the project was saved by a later release." "Upgrade valvefit.";
        TooLarge "too-large" Error Decisive "The file, a sheet, a row or a cell is past a limit." "Split the file.";
        NoTable "no-table" Error Decisive "The file or folder holds no table of numbers." "Check that it is the right one.";
        UnclearEncoding "unclear-encoding" Error Decisive "The text is not valid in the encoding that was given or found."
            "Give <encoding>, or save the file as UTF-8.";
        AssumedEncoding "assumed-encoding" Note Assumption "The text is not UTF-8, so its encoding was chosen by its headers."
            "If names look wrong, give <encoding>.";
        PassedOver "passed-over" Note Minor "Files, tables, rows, columns or cells have no part in the result."
            "Nothing, if they should have none. `inspect` shows what became of every cell.";
        DuplicateValves "duplicate-valves" Note Decisive "A saved catalogue has valves whose tables are among the inputs too."
            "Keep catalogues out of the folder of tables. Where the catalogue was only found in a folder, the tables are used.";
    }
    "Documents" {
        NoText "no-text" Warning Decisive "A page of a PDF is a scan, or has its letters as outlines. There is no OCR."
            "Ask the maker for a PDF with text, or type the table into a spreadsheet.";
        UndecodedText "undecoded-text" Warning Decisive "A font of a PDF does not say which letters it draws, so its text cannot be read."
            "If a table of valves is in that font, type it into a spreadsheet.";
        UnclearCells "unclear-cells" Error Decisive "A printed table's figures cannot all be given to one row and one column. The table is not read."
            "See it with `inspect -o page.png`, and copy it into a spreadsheet.";
        TableGoesOn "table-goes-on" Warning Decisive "A table of valves goes on, or may go on, in a part that is not read." "Add that page to <page>, or see it with `inspect -o page.png`.";
        OnlyAChart "only-a-chart" Note Decisive "A page has a chart, and no table of valves." "If the chart is a valve's curve, `digitise` reads it.";
    }
    "Charts" {
        NoChart "no-chart" Error Decisive "A file has no chart of valves that can be read." "If it has one, give its <frame>. Otherwise give what the other messages ask for.";
        ChartIncomplete "chart-incomplete" Warning Decisive "A chart's text does not give an axis, a unit or its settings, so the chart is not read. Nothing is guessed."
            "Give what the message names, such as <x-axis> and <y-axis>.";
        DoubtfulAxis "doubtful-axis" Warning Decisive "An axis does not agree with the chart's numbers or its grid, or the chart has a second one."
            "See the calibrated axes with `digitise -o check.png`.";
        AssumedOfAChart "assumed-of-a-chart" Note Assumption "A chart's values or openings were converted, its picture was turned, or its curves were numbered."
            "Nothing, if the message is right.";
        DoubtfulTrace "doubtful-trace" Warning Decisive "A curve of a chart may be traced or named wrongly, or only in part."
            "See the traced points with `digitise -o check.png`.";
        UnreadLines "unread-lines" Warning Decisive "A chart has lines or markers that give no curve." "`digitise -o check.png` shows them.";
        WithinUncertainty "within-uncertainty" Note Minor "The fit misses the tolerance only at points whose own uncertainty is larger, and keeps within that."
            "Nothing. <treat-as=table> follows the points as if they were exact.";
        CoarseValues "coarse-values" Note Decisive "At small openings, the uncertainty of the points is more than 10 % of their values, as on any chart with a linear axis."
            "Set no valve by the curve there. Ask the maker for a table.";
    }
    "Projects and catalogues" {
        BadProject "bad-project" Error Decisive "A project file has a key, a value or a pattern that cannot be used." "Correct the line that is named.";
        ProjectNotUsed "project-not-used" Warning Assumption "A folder was read as it is, although it has a project file; or a project's fitting options gave way to others."
            "Give the project file as the only input, and no fitting option.";
        ProjectDuty "project-duty" Note Assumption "No duty was given, so the one that the project keeps was taken." "Nothing. <duty> names it.";
        BadCorrection "bad-correction" Error Decisive "A correction matches no valve or several, or cannot be made. It is not applied."
            "Name the valve as `fit` prints it, with its maker, series or file.";
        Corrected "corrected" Note Minor "A correction of the project has changed what the maker's table says." "Nothing.";
        OutdatedCorrection "outdated-correction" Warning Decisive "A correction has no effect: the table no longer has its figure, or a later one overrides it."
            "Check the new figure, and then change or remove the correction.";
        CorrectionOffered "correction-offered" Note Minor "A figure looks wrong, and this is its correction."
            "Check it against the maker's sheet, and paste it into the project file.";
        Conflict "conflict" Warning Decisive "Two tables of a project give one valve different figures. Both are kept."
            "Leave one out with a correction, or give each file its maker and series.";
        EditedPoints "edited-points" Warning Decisive "A saved valve's points were changed after it was fitted. Its model does not follow them."
            "Correct figures in a project. Any fitting option, such as <tolerance>, fits the saved points anew.";
        OtherSteps "other-steps" Note Minor "Two tables of one valve have different openings, so small changes between them cannot be seen." "Nothing.";
        OtherScale "other-scale" Warning Decisive "Only one of two tables of a valve says Kv or Cv." "Give <coefficient>, or put it into the project.";
        CataloguesDiffer "catalogues-differ" Error Decisive "Valves were added, removed or renamed, or figures changed beyond the tolerance." "Read the result.";
    }
    "Tables" {
        NotAValveTable "not-a-valve-table" Error Decisive
            "The table is of something else than flow coefficients, such as dimensions, torques, steam properties or a log."
            "If it is a table of valves, write Kv or Cv in its header, or give <layout> or <value-column>.";
        UnclearLayout "unclear-layout" Error Decisive "The table could be read in more than one way, or in none."
            "Give <layout>, <header-row> or <openings>.";
        UnclearColumns "unclear-columns" Error Decisive "No column, or more than one, fits a role."
            "Name the column with the option in the message, or set the others aside with <ignore-column>.";
        UnreadColumn "unread-column" Error Decisive "A column could change the answer, but is not read from a table."
            "Give its value as an option, and then <ignore-column>.";
        AssumedColumns "assumed-columns" Warning Assumption "A column's role was taken from its place, since its header does not say."
            "Check it with `inspect`. If it is wrong, give <opening-column> or <openings>.";
        AssumedOpenings "assumed-openings" Warning Assumption "The header gives no openings as numbers, so they were inferred."
            "If they are wrong, list them with <openings>.";
        AssumedNames "assumed-names" Note Assumption "Names that differ only in case, width or spacing were taken as one valve."
            "If they are different valves, give them different names.";
        RepeatedOpenings "repeated-openings" Warning Assumption
            "One valve goes through its openings more than once with like values, which were taken as repeated readings."
            "If they are different valves, name each one.";
        SplitValve "split-valve" Warning Assumption
            "The openings start again under one name with other values, so the rows were taken as separate valves."
            "Name each valve, or add a column that tells them apart.";
        PlantLog "plant-log" Warning Decisive "The columns were picked from a plant log, and are no flow coefficient." "Use `trend`.";
    }
    "Cells" {
        NotANumber "not-a-number" Error Decisive "A cell that needs a number holds something else, or nothing."
            "Correct the cell. In a table of valves, a dash marks a gap.";
        BadValue "bad-value" Error Decisive "A number is impossible, or contradicts the others." "Correct the cell or the option.";
        BadQuantity "bad-quantity" Error Decisive "A quantity lacks its number or its unit, or has a unit that does not fit."
            "Write it as the message shows.";
        MissingUnit "missing-unit" Error Decisive "A column of readings has no known unit." "Put the unit in its header.";
        UncalculatedFormula "uncalculated-formula" Error Decisive
            "A formula has no result, or only the zero that a program stores when it writes a workbook without calculating it."
            "Open the workbook in a spreadsheet program, recalculate all of it, and save it.";
        UnclearDecimal "unclear-decimal" Error Decisive "A number such as 1,234 could have a decimal mark or a thousands separator."
            "Give <decimal>.";
        AssumedSeparator "assumed-separator" Warning Assumption
            "A number such as 1,234 was read at the size of the valve's other values." "If that is wrong, give <decimal>.";
        MissingValue "missing-value" Warning Minor "A cell is empty or has a dash, or a value has no opening. The fit does without it."
            "Fill the cell in, if the figure is known.";
        LimitForValue "limit-for-value" Warning Decisive "A cell gives only a limit, such as \"less than 0.1\", and was left out."
            "Nothing is known of the valve at that opening, so do not set it there.";
        Footnote "footnote" Warning Minor "A number has a footnote mark, and was read without it." "Read the footnote.";
        AssumedZero "assumed-zero" Warning Assumption
            "A value at the shut end is below zero by at most 1 % of the largest, and was taken as zero."
            "Nothing, if the curve was traced from a chart. Otherwise correct the cell.";
        RepeatedLastValue "repeated-last-value" Warning Minor "The last value repeats the one before it."
            "Check whether the valve has a plateau there, or the figure only fills an empty cell.";
    }
    "Sizes" {
        UnknownSize "unknown-size" Warning Assumption
            "A cell or a name gives no size, several sizes, or a size that no valve has. The valve is fitted without one."
            "Write the size like DN50, 50 mm or 2 in, or give <dn>.";
        UnknownSizeUnit "unknown-size-unit" Warning Assumption
            "A size such as 6, 8 or 10 could be mm or inches, and nothing in the table says which. The valve is fitted without one."
            "Give <size-unit>, or put the unit in the header.";
        AssumedSizeUnit "assumed-size-unit" Note Assumption "The sizes have no unit, but are usual sizes in only one."
            "If that is wrong, give <size-unit>.";
        UnusualSize "unusual-size" Warning Decisive "The size is not in the standard series of DN or NPS. It is used as it stands."
            "Check it. Plastic valves are often listed by the pipe's outside diameter, which is larger than their DN.";
        ImplausibleSize "implausible-size" Warning Decisive
            "The valve's Kv is far too large or too small for its size, so the size is not used."
            "If the sizes are in inches, give <size-unit=inch>. Otherwise check the size and the values.";
        DateForSize "date-for-size" Warning Decisive "A spreadsheet has turned a size such as 1/2 into a date."
            "Format the cell as text, and type the size again.";
        SizeConflict "size-conflict" Warning Decisive "The column of sizes and the valve's name give different sizes. The column stands."
            "Correct whichever is wrong.";
        MissingSize "missing-size" Error Decisive "A table of ζ cannot be turned into Kv without the valve's size." "Give <dn>.";
    }
    "Openings and units" {
        UnknownCoefficient "unknown-coefficient" Warning Assumption
            "The table does not say Kv or Cv. It is fitted, but no valve is sized from it, since the two differ by 16 %."
            "Give <coefficient>.";
        CoefficientConflict "coefficient-conflict" Warning Decisive "Parts of the table, or the table and an option, disagree on Kv or Cv."
            "Check the one that stands, which the message names.";
        RatingConflict "rating-conflict" Warning Decisive
            "The Kvs that the table states differs by more than 10 % from the end of the valve's curve. The curve stands."
            "Check both against the maker's sheet.";
        Converted "converted" Warning Assumption
            "The values were converted to Kv in m³/h, or the openings were turned round to count from closed."
            "Check the size or the full travel that the message names.";
        AssumedFlowUnit "assumed-flow-unit" Warning Assumption
            "The valve has a blank cell in a column of flow units, and its Kv was taken to be in m³/h."
            "Write the unit in the valve's first row.";
        UnknownOpeningUnit "unknown-opening-unit" Warning Assumption "The openings have no unit, so the last one counts as fully open."
            "Give <opening-unit> or <full-travel>.";
        OpeningUnitConflict "opening-unit-conflict" Warning Decisive
            "A cell gives an opening another unit than its header or its row does. The cell's unit stands for the whole valve."
            "Correct the cell, or give <opening-unit>.";
        AssumedFractions "assumed-fractions" Warning Assumption "The header says percent, but the openings end at 1 or less."
            "If they are percent, give <opening-unit=percent>.";
        AssumedSignal "assumed-signal" Warning Assumption "The openings are a control signal, whose span was taken as the usual one."
            "If the valve is fully open at another signal, give <full-travel>.";
        NamedSetting "named-setting" Warning Assumption "A setting such as N or max was given the next number on the dial."
            "Read that number as the word when you set the valve.";
        UnplacedValue "unplaced-value" Warning Decisive "A value for \"fully open\" was left out, since that opening is not known."
            "Give <full-travel>.";
        StopsShort "stops-short" Warning Decisive "The table ends before full travel, so its Kvs is that of its last opening."
            "If the valve is fully open there, give that opening as <full-travel>.";
        Overtravel "overtravel" Warning Decisive "The table goes on beyond full travel. The valve is rated and selected only up to full travel."
            "To use the whole table, give its last opening as <full-travel>.";
        UnclearTravel "unclear-travel" Error Decisive "The full travel is missing, or does not agree with the openings."
            "Give <full-travel> or <opening-unit>.";
        Falling "falling" Warning Decisive "The flow falls as the opening grows. `select` does not offer such a valve unless it is asked to."
            "If the openings are counted from the open valve, give <counted-from=open>. If the valve does close as they grow, give <allow-falling> to `select`.";
        AssumedFactor "assumed-factor" Warning Assumption "FL, xT or Fd was taken from a title, or is only typical of the body style."
            "Put the maker's figure in the table, or give <fl>, <xt>, <fd> or <style>.";
        BadFactor "bad-factor" Warning Decisive "FL, xT or Fd has a value that no valve has." "Check the figure.";
        RepeatedFactor "repeated-factor" Warning Decisive "A valve has two rows of one factor that differ. The first is used."
            "Delete the wrong row.";
        UncertaintyUnused "uncertainty-unused" Warning Decisive "The table's uncertainties do not weight the fit."
            "Give every Kv or Cv an uncertainty above zero.";
    }
    "Fitting" {
        NoFit "no-fit" Error Decisive "The points cannot be fitted, as when there are too few for the model."
            "Check the valve's rows, or give a lower <degree>.";
        Tolerance "tolerance" Warning Decisive "The fit misses a point by more than the tolerance."
            "Look at it with `plot`. Leave <degree> and <model> automatic, or widen <tolerance>.";
        BetweenPoints "between-points" Warning Decisive "Between two points, the fit strays from every fair interpolation by more than the tolerance."
            "Leave <degree> and <model> automatic, and fit the table again.";
        WithinRounding "within-rounding" Warning Minor
            "A formula is beyond the tolerance or has moved Kvs, but rounds to the table's figures and is within 5 % of them."
            "For a closer formula, give a number as <terms>.";
        OddFigure "odd-figure" Warning Decisive "A figure keeps its row in order, but is unlike the same figure of the other sizes."
            "Check it against the maker's sheet. It is fitted as it stands.";
        SwappedSizes "swapped-sizes" Warning Decisive "Two sizes of a series would be in order if they changed places."
            "Check the headers of both. They are fitted as they stand.";
        CopiedRow "copied-row" Warning Decisive "A size has every figure of the next smaller one."
            "Check whether the two share a trim, or one was copied.";
        KvsOrder "kvs-order" Warning Decisive "A size has no larger Kvs than the next smaller one."
            "Check both figures. A reduced trim can make it so.";
        ClassDeparts "class-departs" Warning Minor "A size is of another class than most of its series."
            "Look at its curve before you take the series' class for it.";
        Kink "kink" Warning Minor "The formula needs a knee where the table has no shut point or plateau."
            "Check the figures beside the knee.";
        ExcludedPoint "excluded-point" Warning Decisive "A point looks like a typo, and was left out of the fit."
            "Check it against the maker's sheet. <keep-outliers> keeps it.";
        SuspectPoint "suspect-point" Warning Decisive "A point looks like a typo, but is in the fit." "Check it against the maker's sheet.";
        ExcludedZero "excluded-zero" Warning Decisive "A logarithmic model cannot reach zero, so values of zero were left out."
            "Leave <model> automatic to fit them too.";
        NotMonotone "not-monotone" Warning Decisive "The table both falls and rises, so one Kv may have several openings."
            "Nothing, for a three-way valve. Otherwise check the figures.";
        AssumedReadings "assumed-readings" Warning Assumption "The points scatter as measurements do, and were smoothed."
            "To follow them as a maker's table, give <treat-as=table>.";
        FitReverses "fit-reverses" Warning Decisive "A fit that was not held monotone runs against its points somewhere."
            "Hold it monotone, or lower <degree>.";
        FitNegative "fit-negative" Warning Decisive "A fit that was not held monotone goes below zero." "Hold it monotone, or lower <degree>.";
        FormulaDigits "formula-digits" Warning Decisive "The fit swings too wildly between its points to be printed faithfully." "Lower <degree>.";
        Constrained "constrained" Warning Minor "A polynomial had to be held monotone, so its standard errors are approximate."
            "Leave out <monotone> for exact standard errors.";
        Cancellation "cancellation" Warning Decisive "The powers of x cancel, so the coefficients do not give the fitted values back."
            "Lower <degree>, or shift x so that its middle is near zero.";
    }
    "Duties" {
        IncompleteDuty "incomplete-duty" Error Decisive "The duty lacks something, or its parts contradict each other."
            "Give what the message asks for.";
        NoScale "no-scale" Error Decisive "The table is relative, or does not say Kv or Cv, so nothing can be sized from it."
            "If it is Kv or Cv, give <coefficient>.";
        OutsideTable "outside-table" Error Decisive "The answer lies outside the valve's table, and nothing is extrapolated."
            "Choose another size, or another pressure drop.";
        NoAnswer "no-answer" Error Decisive "The inputs are valid, but nothing meets them." "Change the duty or the valve, as the message says.";
        NoValveFits "no-valve-fits" Error Decisive "No valve passes the duty within the wanted travel and all limits."
            "Look at the reasons of the nearest valves. Widen <window>, or offer more sizes.";
        AssumedAbsolute "assumed-absolute" Warning Assumption "A pressure says neither gauge nor absolute, and was taken as absolute."
            "Write barg, kPag or psig for gauge, and bara, kPaa or psia for absolute.";
        AssumedGauge "assumed-gauge" Warning Assumption "A pressure in a column of water, such as mmH2O, was taken as gauge."
            "Write it like mmWG or mH2O(g) if it is gauge, and like mH2O(a) if it is absolute.";
        AssumedTemperature "assumed-temperature" Warning Assumption "The fluid's temperature was not given." "Give <temperature>.";
        AssumedProperty "assumed-property" Warning Assumption "A property of the fluid was not given."
            "Name the fluid with <fluid>, or give the property.";
        AssumedClosure "assumed-closure" Warning Assumption "The table does not reach the shut valve, so a characteriser goes there in a straight line."
            "Do not rely on the flow at the lowest signals.";
        AssumedFullFlow "assumed-full-flow" Warning Assumption "The table ends before full travel, and a characteriser took its last value for the full flow."
            "Give <kvs>.";
        NoiseBasis "noise-basis" Warning Assumption "The noise rests on a usual pipe, or on typical factors."
            "Give <outlet-pipe>, <pipe-wall>, <fl> and <fd>.";
        NotChecked "not-checked" Warning Minor "Something could not be checked for want of a size or a pressure."
            "Give <valve-size>, <p1> or <available-dp>, as the message says.";
        Cavitation "cavitation" Warning Decisive "Vapour bubbles form and collapse in the valve. They are noisy, and may erode it."
            "Raise the outlet pressure, share the drop between two valves, or choose an anti-cavitation trim.";
        Choked "choked" Warning Decisive "More pressure drop adds no flow. The Kv allows for that."
            "Check the noise, and for a liquid the trim's resistance to cavitation.";
        Flashing "flashing" Warning Decisive "The liquid boils at the outlet, where its velocity is far above the one that is stated."
            "Ask the maker about the body and the outlet pipe.";
        Viscous "viscous" Warning Decisive "The flow is not fully turbulent, so the valve passes less than its Kv says."
            "Give <valve-size> and <kvs>, so that the correction can be made.";
        OutletVelocity "outlet-velocity" Warning Decisive "A liquid leaves the valve faster than the limit."
            "Choose a larger body, or set another limit with <max-velocity>.";
        OutletMach "outlet-mach" Warning Decisive "A gas leaves the valve at a Mach number above the limit."
            "Choose a larger body, or set another limit with <max-mach>.";
        Noise "noise" Warning Decisive "The predicted noise is above the limit."
            "Choose a low-noise trim or a thicker pipe, or set another limit with <max-noise>.";
        InstalledGain "installed-gain" Warning Minor "In its circuit, the valve's gain is too low, too high or too uneven for steady control."
            "Give the valve a larger share of the drop, or choose another characteristic.";
        OutOfRange "out-of-range" Warning Decisive "The valve is too small or too large for a case." "Choose another size.";
        OutsideWindow "outside-window" Warning Decisive "The valve passes the duty, but not within the wanted range of its travel."
            "Take another size, or widen <window>.";
        Starved "starved" Warning Decisive "At that flow the rest of the circuit takes all the pressure, and leaves the valve none."
            "Check <circuit-dp>, or give the case its own drop.";
        OutOfScope "out-of-scope" Warning Decisive "The equations lose their accuracy here." "Take the result as a rough guide.";
        BesideShut "beside-shut" Warning Minor "The opening is between a shut point and the first open one, where the table does not say how flow starts."
            "Take a smaller valve, or ask the maker for Kv at smaller openings.";
        Plateau "plateau" Warning Minor "The table is level here, so other openings give this Kv too." "Do not control in this part of the travel.";
        SeveralSolutions "several-solutions" Warning Decisive "The curve turns, so more than one opening gives this Kv."
            "Choose among the openings in the message.";
        CoarseStep "coarse-step" Warning Decisive "The nearest setting gives a flow that is more than 10 % off."
            "Give a finer <step>, or choose a smaller valve.";
        WeakSignal "weak-signal" Warning Decisive "The measured drop is too small for a balancing instrument to read well."
            "Throttle the valve further, and measure again.";
        Skipped "skipped" Warning Minor "A valve could not be judged for the duty, and is not among the candidates."
            "Remove the cause that the message gives.";
        Transitional "transitional" Warning Decisive "The flow in the pipe is between laminar and turbulent." "Allow for an error of 20 % or more.";
        AssumedManometer "assumed-manometer" Note Assumption "The headers do not say all of how a manometer was read."
            "For mercury, put mmHg in the header. For a U-tube under water, add the word manometer.";
    }
    "Flow tests and checks" {
        CheckFailed "check-failed" Error Decisive "A valve or a flow test breaks a rule, or has nothing to be checked against."
            "The result lists each rule with its figure and its limit.";
        OffDeclared "off-declared" Warning Decisive "At some openings the valve is far off its declared curve, or may be."
            "Ask the maker. <declared-tolerance> and <point-tolerance> make the limit a requirement.";
        NotDeclared "not-declared" Warning Decisive "No single declared Kv was found for a test."
            "Give a table with the valve's name, size and openings as <declared>, or a column \"declared Kv\".";
        NoPipeLoss "no-pipe-loss" Warning Decisive "The test pipe's own loss is not known, so Kv comes out low."
            "Measure the pipe without the valve, and give <pipe-loss> or <pipe-dp-column>.";
        PipeLossExtrapolated "pipe-loss-extrapolated" Warning Decisive "The pipe's loss is needed at flows at which it was not measured."
            "Measure the pipe over the whole range of flows.";
        AssumedBenchDp "assumed-bench-dp" Warning Assumption "The column headed as the valve's drop was taken to include the pipe's."
            "If it does not, head it \"net dp\".";
        AssumedAccuracy "assumed-accuracy" Warning Assumption "The instruments were taken to be just as accurate as the standard demands."
            "Give <flow-accuracy> and <dp-accuracy>.";
        NoSize "no-size" Warning Decisive "The valve's size is not known, so the test gives no ζ, velocity or Reynolds number." "Give <dn>.";
        SingleFlow "single-flow" Warning Decisive "The test has one flow, so its uncertainty lacks the scatter." "Measure at five flows or more.";
        Hysteresis "hysteresis" Warning Decisive "Rising and falling flows differ by more than 5 %." "Report both curves, as ISO 9644 asks.";
        MovingDisc "moving-disc" Warning Decisive "Each flow has its own Kv, and the stated one is at the greatest flow." "Use the Kv of the flow in question.";
        KvRises "kv-rises" Warning Decisive "Kv grows with the flow, as it does in a check valve." "If the disc moves with the flow, give <moving-disc>.";
        LowReynolds "low-reynolds" Warning Decisive "The flow is too slow for Kv to be independent of it." "Test at higher flows.";
        StrayDropped "stray-dropped" Warning Decisive "A reading at a low flow strays from the others, and is not in the average."
            "<keep-strays> keeps it.";
    }
    "Plant logs" {
        UnclearTimes "unclear-times" Error Decisive "The signals cannot be joined by their times." "Give <time-zone>, or export them on one clock.";
        AssumedSignals "assumed-signals" Note Assumption "The message names the column that was taken for each signal."
            "If one is wrong, give <opening-column>, <flow-column> or <dp-column>.";
        AssumedTimes "assumed-times" Note Assumption "The order of the dates, the unit of the times or the order of the rows was inferred."
            "If that is wrong, write the times as 2026-03-01 14:30:00, or give <time-column>.";
        AssumedTravel "assumed-travel" Warning Assumption "The travel was taken to end at 90° or 10 V." "Give <full-travel>.";
        AssumedOpeningUnit "assumed-opening-unit" Warning Assumption "The openings have no unit, and were taken as percent or as fractions."
            "Give <opening-unit>.";
        AssumedFluid "assumed-fluid" Warning Assumption "The fluid was taken to be water." "Give <fluid>.";
        AssumedUnchoked "assumed-unchoked" Warning Assumption "The pressures say neither gauge nor absolute, so choking is not checked."
            "Give <pressure-unit>, such as barg.";
        UnusedPressures "unused-pressures" Warning Decisive "The log has pressures, but their roles or units are not known, so it gives no Kv."
            "Give <p1-column> and <p2-column>, or <flow-unit> and <pressure-unit>.";
        InstalledFlow "installed-flow" Warning Decisive "Without a pressure drop the curve is the flow in this plant, and no Kv."
            "Log the drop across the valve too.";
        ImpossibleState "impossible-state" Warning Decisive "Rows were dropped because the fluid cannot be at their pressure and temperature."
            "Check the units, and whether the pressures are gauge or absolute.";
        Scatter "scatter" Warning Decisive "Something besides the opening changes the flow, so the curve is only a mean."
            "Log the drop across the valve, or use a steadier period.";
        MovingValve "moving-valve" Warning Decisive "The curve rests on rows at which the valve was moving, and is less certain for it."
            "Log more often, or hold the valve at a few openings in turn.";
        NoBacklash "no-backlash" Warning Decisive "The log cannot show the backlash."
            "Step the valve up and down through the same openings, and let it rest at each.";
        NoFlowStart "no-flow-start" Warning Decisive "The log cannot show where the flow starts." "Open the valve from shut in small steps.";
        LittleTravel "little-travel" Warning Decisive "The log covers too little of the travel to give a class." "Use a period in which the valve moves further.";
    }
    "Commands and outputs" {
        WrongUsage "wrong-usage" Error Decisive "An option is missing or wrong, or contradicts another." "Correct the options, as the message says.";
        OptionUnused "option-unused" Note Decisive "A size, maker or series was given, but some tables state their own, which stands."
            "Nothing, if the tables are right. Otherwise correct them, or set the column aside with <ignore-column>.";
        NotFound "not-found" Error Decisive "No valve, sheet or column has the name or the size that was given." "Take one of those in the message.";
        UnclearValve "unclear-valve" Error Decisive "More than one valve could be meant."
            "Give <valve>, with the maker and series or the file before the name.";
        NothingToDo "nothing-to-do" Error Decisive "The inputs gave nothing to work with." "The errors before it give the causes.";
        Unsuitable "unsuitable" Error Decisive "A valve's curve does not suit this export or chart." "Fit it otherwise, as the message says, or choose another target.";
        ExportNote "export-note" Note Decisive "The target needed more than the table has, or cannot write some letters."
            "Read the same note in the exported file.";
        LeftOut "left-out" Note Decisive "An output does not have everything." "The message says what is left out, and how to get it.";
        Failed "failed" Error Decisive "A step failed for a cause that has no code of its own." "The message gives the cause.";
    }
}
