//! The meanings that a word can have. Their spellings here are the keys of the language files.

use std::ops::BitOr;

use valvefit_characterization::keywords;

keywords! {
    /// What a word says of a column or a cell.
    Word {
        /// How far a valve is open.
        Opening = "opening",
        /// A measure of that: stroke, angle, turns or a setting.
        Travel = "travel",
        /// A travel that a valve can be rated for.
        Stroke = "stroke",
        /// Beside a stroke, all of it.
        Whole = "whole",
        /// The rated travel, in one word or phrase.
        FullTravel = "full-travel",
        /// The control signal, which stands for the opening.
        Signal = "signal",
        /// A shut valve, or travel that is counted towards it.
        Closed = "closed",
        /// The whole of a cell that stands for the last opening.
        FullyOpen = "fully-open",
        /// The same on a dial.
        LastSetting = "last-setting",
        /// As in "turns from closed".
        From = "from",
        /// An opening, if it is the whole header.
        OpeningSymbol = "opening-symbol",
        /// A unit of opening.
        Percent = "percent",
        /// A unit of opening.
        Degrees = "degrees",
        /// A unit of opening.
        Turns = "turns",
        /// A unit of opening.
        Millimetres = "millimetres",
        /// A unit of opening.
        Fraction = "fraction",
        /// A unit of opening.
        Setting = "setting",
        /// A unit of signal.
        Milliamperes = "milliamperes",
        /// A unit of signal.
        Volts = "volts",
        /// It adds nothing to a header such as "Kv at 10 %".
        Filler = "filler",
        /// The numbers from one upwards, in order.
        Counting = "counting",
        /// Kv.
        Kv = "kv",
        /// Cv.
        Cv = "cv",
        /// The coefficient of the fully open valve.
        Rated = "rated",
        /// The loss coefficient.
        Zeta = "zeta",
        /// A flow coefficient of no stated kind.
        Coefficient = "coefficient",
        /// Any other coefficient, which is not the quantity that it is named after.
        Factor = "factor",
        /// A share of the fully open value.
        Relative = "relative",
        /// The symbol for that share.
        ShareSymbol = "share-symbol",
        /// Beside Cv, imperial gallons.
        Imperial = "imperial",
        /// The values, if it is the whole header.
        ValueSymbol = "value-symbol",
        /// The sizing factor FL.
        Fl = "fl",
        /// The sizing factor xT.
        Xt = "xt",
        /// The sizing factor Fd.
        Fd = "fd",
        /// The uncertainty of the values.
        Uncertainty = "uncertainty",
        /// The same, if it is the whole header.
        UncertaintySymbol = "uncertainty-symbol",
        /// A column of units.
        Unit = "unit",
        /// A column that says what each row holds, if it is the whole header.
        Quantity = "quantity",
        /// A name.
        Name = "name",
        /// A valve.
        Valve = "valve",
        /// A maker's model.
        Model = "model",
        /// A valve's place in a plant.
        Tag = "tag",
        /// An identifier, of a valve or only of a row.
        Id = "id",
        /// It describes a valve without naming it.
        Kind = "kind",
        /// A kind that often heads the column of names.
        Type = "type",
        /// Who makes a valve.
        Maker = "maker",
        /// The series of sizes that it belongs to.
        Series = "series",
        /// The inner parts that give one body different curves.
        Trim = "trim",
        /// A part of a valve, whose size is not the valve's.
        Part = "part",
        /// A quantity that makers table beside Kv, or a unit that only such a quantity has.
        OtherQuantity = "other-quantity",
        /// A word that any title or sheet may have, and that names no series.
        Caption = "caption",
        /// The flow characteristic that the maker states.
        Characteristic = "characteristic",
        /// A size in any unit.
        Size = "size",
        /// A nominal size in mm.
        Dn = "dn",
        /// What stands before such a size.
        DnSymbol = "dn-symbol",
        /// A size in inches.
        Inch = "inch",
        /// A running number, if it is the whole header.
        Serial = "serial",
        /// A column of remarks.
        Remark = "remark",
        /// A circumstance of a test.
        Condition = "condition",
        /// A date or a time.
        Time = "time",
        /// A measure of a valve's body.
        Dimension = "dimension",
        /// A characteristic that departs from its law.
        Modified = "modified",
        /// A characteristic.
        EqualPercentage = "equal-percentage",
        /// A characteristic.
        QuickOpening = "quick-opening",
        /// A characteristic.
        Linear = "linear",
        /// A flow.
        Flow = "flow",
        /// A difference of pressure or of head.
        Drop = "drop",
        /// A pressure.
        Pressure = "pressure",
        /// A head, or the height of a manometer's leg.
        HeadSymbol = "head-symbol",
        /// A temperature.
        Temperature = "temperature",
        /// The same, if it is the whole header.
        TemperatureSymbol = "temperature-symbol",
        /// Of the room, not of the fluid.
        Ambient = "ambient",
        /// Before the valve.
        Upstream = "upstream",
        /// After the valve.
        Downstream = "downstream",
        /// Of the test pipe alone.
        Pipe = "pipe",
        /// Of valve and pipe together.
        Total = "total",
        /// With the pipe's share taken off.
        Net = "net",
        /// Of the pump, not of the valve.
        Pump = "pump",
        /// As the maker states it.
        Declared = "declared",
        /// How much a reading wavers.
        Fluctuation = "fluctuation",
        /// Which way the flow was changed, or ran.
        Direction = "direction",
        /// A set of repeated readings, if it is the whole header.
        Point = "point",
        /// Towards more flow.
        Rising = "rising",
        /// Towards less flow.
        Falling = "falling",
        /// The minimum case.
        Least = "least",
        /// The maximum case.
        Greatest = "greatest",
        /// Of the rest of the circuit.
        Circuit = "circuit",
        /// Not calculated.
        Measured = "measured",
        /// A manometer's reading.
        Manometer = "manometer",
        /// A manometer that holds mercury.
        Mercury = "mercury",
        /// A collected volume.
        Volume = "volume",
        /// A density or a specific gravity.
        Density = "density",
        /// The latter.
        Gravity = "gravity",
        /// A heat load.
        Load = "load",
        /// The change of temperature across a terminal.
        TemperatureChange = "temperature-change",
        /// Towards the terminal.
        Supply = "supply",
        /// From it.
        Return = "return",
        /// Across a whole branch.
        Available = "available",
        /// It points to another place or another unit, as `see page 12` does.
        Elsewhere = "elsewhere",
        /// As it was meant to be, and not as it was found.
        Design = "design",
        /// Of the valve that is in place.
        Installed = "installed",
        /// A viscosity.
        Viscosity = "viscosity",
        /// Of a liquid's vapour.
        Vapour = "vapour",
        /// Of a fluid's critical point.
        Critical = "critical",
        /// A molar mass.
        MolarMass = "molar-mass",
        /// A gas's ratio of specific heats.
        Gamma = "gamma",
        /// A gas's compressibility factor.
        Compressibility = "compressibility",
        /// In a fluid's name, it shows that the fluid is no liquid.
        Gas = "gas",
        /// A cell that says that the fluid is a liquid.
        Liquid = "liquid",
        /// A column that says whether it is a liquid or a gas.
        Phase = "phase",
        /// A column of the share of glycol.
        Glycol = "glycol",
        /// A mixture of liquid and gas.
        Multiphase = "multiphase",
        /// Beside a size, the pipe that a valve is in.
        Line = "line",
        /// The thickness of a pipe's wall.
        Wall = "wall",
        /// A series of such thicknesses.
        PipeSchedule = "pipe-schedule",
        /// A velocity.
        Velocity = "velocity",
        /// A level of sound.
        Noise = "noise",
        /// A pipe's roughness.
        Roughness = "roughness",
        /// A column that names the fluid.
        Fluid = "fluid",
        /// Water, as the fluid.
        Water = "water",
        /// Beside water, a word that leaves it plain water.
        WaterKind = "water-kind",
        /// A pipe's length.
        Length = "length",
        /// A pipe's bore or roughness.
        Bore = "bore",
        /// What a controller is to hold, and no reading.
        Setpoint = "setpoint",
        /// What a controller asks of its valve.
        ControllerOutput = "controller-output",
        /// The spread of a signal over a logger's interval.
        Statistic = "statistic",
        /// Whether a historian trusts a reading.
        Quality = "quality",
        /// The same, if it is the whole header.
        Status = "status",
        /// The whole of a cell that says that it does.
        Good = "good",
        /// The whole of a cell that has no value.
        Gap = "gap",
        /// The whole first cell of a row of sums or means.
        Sum = "sum",
        /// The first word of a remark in the body of a table.
        Footnote = "footnote",
    }
}

/// A set of meanings, written as `Word::Kv | Word::Cv`.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Words([u64; PARTS]);

/// A set has a bit for each meaning, in this many numbers.
const PARTS: usize = Word::NAMES.len().div_ceil(64);

impl Words {
    pub fn has(self, any_of: impl Into<Self>) -> bool {
        self.0.into_iter().zip(any_of.into().0).any(|(one, other)| one & other != 0)
    }

    pub fn is_empty(self) -> bool {
        self == Self::default()
    }
}

impl From<Word> for Words {
    fn from(word: Word) -> Self {
        Self(std::array::from_fn(|part| u64::from(word as usize / 64 == part) << (word as usize % 64)))
    }
}

impl<T: Into<Words>> BitOr<T> for Words {
    type Output = Self;

    fn bitor(self, other: T) -> Self {
        let other: Self = other.into();
        Self(std::array::from_fn(|part| self.0[part] | other.0[part]))
    }
}

impl<T: Into<Words>> BitOr<T> for Word {
    type Output = Words;

    fn bitor(self, other: T) -> Words {
        Words::from(self) | other
    }
}
