using WmsActors.Spectroscopy.Lines;
using WmsActors.Spectroscopy.Numerics;
using WmsActors.Spectroscopy.Retrieval;
using WmsActors.Spectroscopy.Shapes;
using static WmsActors.Spectroscopy.Fitting.FitParameters;

namespace WmsActors.Spectroscopy.Fitting;

/// <summary>
/// A laser's spectrum as a fit sees it: the listed lines, loosened by as much as line lists are known to be wrong.
/// </summary>
/// <remarks>
/// A rigid Voigt fit is perfect on its own simulator and several percent off on gas with unlisted shifts or narrowing.
/// Loosening positions and widths without the narrowing term is worse still.
/// </remarks>
internal sealed class LineModel
{
    private const int LoosenedLines = 6;
    private const double PositionSdPerCmAtm = 0.008, WidthSd = 0.2, StrengthSd = 0.1;

    // Narrowing is fitted in units of σ. Its prior also spans the collision rates of small molecules in air.
    private const double NarrowingSd = 0.5, NarrowingSdPerCmAtm = 0.02;

    // γ2/γ, which is about 0.1 for most lines that have been measured, and never negative.
    private const double SpeedDependenceSd = 0.08;
    private const double MeasuredAmountSd = 0.1, UnknownAmountSd = 0.3;

    private readonly LaserSettings _laser;
    private readonly TargetLines? _targets;
    private readonly FitParameters _parameters;
    private readonly int _narrowing = Absent, _doppler = Absent;
    private readonly Dictionary<string, int> _amountOf = [];
    private readonly Line[] _lines;
    private int _speedDependence = Absent;

    /// <summary>
    /// The listed lines in a gas. Until they are loosened, they keep their relative places, widths and strengths.
    /// </summary>
    public LineModel(LaserSettings laser, TargetLines targets, Gas gas, FitParameters parameters)
        : this(laser, parameters, laser.Lines.Lines.Length)
    {
        _targets = targets;
        foreach (var species in laser.Lines.Isotopologues.Select(absorber => absorber.Species).Distinct()
            .Where(name => name != targets.Species))
            _amountOf[species] = parameters.Add(UnknownAmountSd, gas.MoleFraction.GetValueOrDefault(species));
        for (var i = 0; i < _lines.Length; i++)
            _lines[i] = new Line
            {
                Amount =
                _amountOf.GetValueOrDefault(laser.Lines.AbsorberOf(laser.Lines.Lines[i]).Species, Absent)
            };
        Assume(gas);
        var collisions = gas.PressureAtm * Math.Pow(LinePhysics.ReferenceTemperatureK / gas.TemperatureK, 0.7);
        _narrowing = parameters.Add(
            double.Hypot(NarrowingSd, NarrowingSdPerCmAtm * collisions / _lines[0].Listed.DopplerSigmaPerCm),
                priorSdBelow: NarrowingSd / 2);
    }

    /// <summary>One Voigt line of which nothing is known but a guess at its width.</summary>
    public LineModel(LaserSettings laser, double fwhmPerCm, FitParameters parameters)
        : this(laser, parameters, 1)
    {
        _lines[0] = new Line { Listed = new VoigtLine(0, 1, 0.3 * fwhmPerCm, 0.27 * fwhmPerCm) };
        _doppler = parameters.Add(priorSd: 2);
    }

    private LineModel(LaserSettings laser, FitParameters parameters, int lines)
    {
        (_laser, _parameters, _lines) = (laser, parameters, new Line[lines]);
        LogArea = parameters.Add(double.PositiveInfinity);
        LogWidth = parameters.Add(priorSd: laser.Lines.Lines.IsEmpty ? 2 : 1);
        Shift = parameters.Add(priorSd: 10 * (laser.Sweep.ScanDepthPerCm + laser.Sweep.ModulationDepthPerCm));
    }

    /// <summary>The column of ln A, the target lines' summed area.</summary>
    public int LogArea { get; }

    /// <summary>The column of the logarithm of one scale on all collisional widths.</summary>
    public int LogWidth { get; }

    /// <summary>The column of one shift of all lines, which is also the laser's offset from its stated centre.</summary>
    public int Shift { get; }

    /// <summary>A grid step at which six-point interpolation follows the narrowest line to a few 1e-5 of its peak.</summary>
    public double GridStepPerCm
    {
        get
        {
            var least = 1e-3 * Enumerable.Range(0, _lines.Length).Max(Prominence);
            return Enumerable.Range(0, _lines.Length).Where(i => Prominence(i) >= least).Select(Current)
                .Min(line => line.FwhmPerCm / (8 + 14 * line.LorentzHalfWidthPerCm / line.FwhmPerCm));
        }
    }

    /// <summary>All lines as they stand, narrowing aside, with positions as offsets from the laser's centre.</summary>
    public Spectrum Fitted => new([.. Enumerable.Range(0, _lines.Length).Select(Current)]);

    /// <summary>The target lines as they stand.</summary>
    public Spectrum FittedTargets => _targets?.Within(Fitted) ?? Fitted;

    /// <summary>Gives the most prominent lines a place, a width and, for neighbours, a strength of their own.</summary>
    public void Loosen(double pressureAtm)
    {
        if (_targets is null)
            return;
        _speedDependence = _parameters.Add(SpeedDependenceSd, priorSdBelow: SpeedDependenceSd / 2);
        foreach (var i in Enumerable.Range(0, _lines.Length).OrderByDescending(Prominence).Take(LoosenedLines))
        {
            _lines[i].Position = _parameters.Add(PositionSdPerCmAtm * Math.Max(1, pressureAtm));
            _lines[i].Width = _parameters.Add(WidthSd);
            _lines[i].Strength = _targets.Includes(i) ? Absent : _parameters.Add(StrengthSd);
        }
    }

    /// <summary>Takes the lines' relative strengths, widths and shifts from a new estimate of the gas.</summary>
    public void Assume(Gas gas)
    {
        if (_targets is null)
            return;
        const double nudge = 1e-4;
        var nearbyK = gas.TemperatureK
            * (gas.TemperatureK > (_targets.MinTemperatureK + _targets.MaxTemperatureK) / 2 ? 1 - nudge : 1 + nudge);
        double targetSum = _targets.StrengthPerCm2Atm(gas.TemperatureK), nearbySum = _targets.StrengthPerCm2Atm(nearbyK);
        for (var i = 0; i < _lines.Length; i++)
        {
            var listed = _laser.Lines.Lines[i];
            var absorber = _laser.Lines.AbsorberOf(listed);
            var fraction = gas.MoleFraction.GetValueOrDefault(absorber.Species);
            var (unit, nearbyUnit) = _lines[i].Amount == Absent
                ? (1 / targetSum, 1 / nearbySum)
                : (gas.PressureAtm * gas.LengthCm, gas.PressureAtm * gas.LengthCm);
            var share = listed.StrengthPerCm2Atm(absorber, gas.TemperatureK) * unit;
            _lines[i].Listed = new(listed.PositionPerCm(gas.PressureAtm, fraction) - _laser.Sweep.CenterPerCm, share,
                listed.LorentzHalfWidthPerCm(gas.TemperatureK, gas.PressureAtm, fraction),
                    listed.DopplerSigmaPerCm(absorber, gas.TemperatureK));
            _lines[i].WidthExponent = listed.WidthExponent;
            _lines[i].ShareExponent = share > 0
                ? Math.Log(listed.StrengthPerCm2Atm(absorber, nearbyK) * nearbyUnit / share)
                    / Math.Log(nearbyK / gas.TemperatureK)
                : 0;
        }

        // Another laser may measure a species that only interferes here.
        foreach (var (species, column) in _amountOf)
        {
            if (gas.MoleFraction.GetValueOrDefault(species) is > 0 and var measured)
                _parameters.SetPrior(column, measured, MeasuredAmountSd * measured);
        }
    }

    /// <summary>Sets each row to the absorbance at a point of an even grid, and its derivatives.</summary>
    public void Evaluate(double firstPerCm, double stepPerCm, RowTable spectrum)
    {
        spectrum.Cells.Clear();
        using var shape = new RowTable(Rautian.Rows, spectrum.Rows);
        for (var i = 0; i < _lines.Length; i++)
        {
            var (line, current) = (_lines[i], Current(i));
            var (area, rautian) = (current.AreaPerCm, ShapeOf(current));
            var perAmount = line.Listed.AreaPerCm * Math.Exp(_parameters[line.Strength]);
            rautian.Tabulate(firstPerCm - current.PositionPerCm, stepPerCm, shape);
            ReadOnlySpan<double> values = shape[Rautian.Value], byDetuning = shape[Rautian.ByDetuning],
                byWidth = shape[Rautian.ByWidth],
                byNarrowing = shape[Rautian.ByNarrowing], bySpeed = shape[Rautian.BySpeedWidth],
                    bySigma = shape[Rautian.ByLogSigma];
            for (var point = 0; point < spectrum.Rows; point++)
            {
                double value = area * values[point], byPosition = -area * byDetuning[point];
                var byLogWidth = area * (rautian.Width * byWidth[point] + rautian.SpeedWidth * bySpeed[point]);
                var byLogSigma = area * (bySigma[point] + rautian.Narrowing * byNarrowing[point]);
                var row = spectrum[point];
                row[ValueColumn] += value;
                row[TemperatureColumn] += line.ShareExponent * value - line.WidthExponent * byLogWidth + byLogSigma / 2;
                row[LogWidth] += byLogWidth;
                row[Shift] += byPosition;
                if (line.Amount == Absent)
                    row[LogArea] += value;
                AddTo(row, line.Amount, perAmount * values[point]);
                AddTo(row, _narrowing, area * rautian.Sigma * byNarrowing[point]);
                AddTo(row, _speedDependence, area * rautian.Width * bySpeed[point]);
                AddTo(row, _doppler, byLogSigma);
                AddTo(row, line.Position, byPosition);
                AddTo(row, line.Width, byLogWidth);
                AddTo(row, line.Strength, value);
            }
        }
    }

    /// <summary>The width of the target lines together, narrowing included.</summary>
    public double TargetFwhmPerCm()
    {
        var targets = FittedTargets.Lines;
        using var shape = new RowTable(Rautian.Rows, 1);
        double At(double offsetPerCm)
        {
            var sum = 0.0;
            foreach (var line in targets)
            {
                ShapeOf(line).Tabulate(offsetPerCm - line.PositionPerCm, 0, shape);
                sum += line.AreaPerCm * shape[Rautian.Value][0];
            }

            return sum;
        }

        return BlendWidth.Of(At, targets);
    }

    private static void AddTo(Span<double> row, int column, double value)
    {
        if (column != Absent)
            row[column] += value;
    }

    private Rautian ShapeOf(VoigtLine line) => new(line.LorentzHalfWidthPerCm, _parameters[_narrowing] * line.DopplerSigmaPerCm,
        _parameters[_speedDependence] * line.LorentzHalfWidthPerCm, line.DopplerSigmaPerCm);

    private VoigtLine Current(int i)
    {
        var line = _lines[i];
        var amount = line.Amount == Absent ? Math.Exp(_parameters[LogArea]) : _parameters[line.Amount];
        return new(
            line.Listed.PositionPerCm + _parameters[Shift] + _parameters[line.Position],
            line.Listed.AreaPerCm * amount * Math.Exp(_parameters[line.Strength]),
            line.Listed.LorentzHalfWidthPerCm * Math.Exp(_parameters[LogWidth] + _parameters[line.Width]),
            line.Listed.DopplerSigmaPerCm * Math.Exp(_parameters[_doppler]));
    }

    // An interferer's amount may be unknown, so it is ranked against the other lines of its own species.
    private double Prominence(int i)
    {
        var (listed, amount) = (_lines[i].Listed, _lines[i].Amount);
        var yardstick = amount == Absent ? 1
            : _lines.Where(line => line.Amount == amount).Max(line => line.Listed.AreaPerCm) + double.Epsilon;
        return listed.AreaPerCm / yardstick
            * LineSelection.Visibility(listed.PositionPerCm, listed.LorentzHalfWidthPerCm, _laser.Sweep);
    }

    private sealed class Line
    {
        /// <summary>Its area is a share of the target's, or for another species the area at unit mole fraction.</summary>
        public VoigtLine Listed { get; set; }

        public double ShareExponent { get; set; }

        public double WidthExponent { get; set; }

        public int Amount { get; init; } = Absent;

        public int Position { get; set; } = Absent;

        public int Width { get; set; } = Absent;

        public int Strength { get; set; } = Absent;
    }
}
