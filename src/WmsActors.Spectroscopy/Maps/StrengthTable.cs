using WmsActors.Spectroscopy.Lines;

namespace WmsActors.Spectroscopy.Maps;

/// <summary>ln S of one laser's target lines against 1/T, in which it is nearly straight, for look-up in every cell.</summary>
internal sealed class StrengthTable
{
    private const int Intervals = 512;

    private readonly double[] _logStrengths;
    private readonly double _firstPerK, _stepPerK;

    public StrengthTable(TargetLines lines)
    {
        Lines = lines;
        _firstPerK = 1 / lines.MaxTemperatureK;
        _stepPerK = (1 / ColdestK - _firstPerK) / Intervals;
        _logStrengths = [.. Enumerable.Range(0, Intervals + 1).Select(point => Math.Log(lines.StrengthPerCm2Atm(
            Math.Clamp(1 / (_firstPerK + point * _stepPerK), lines.MinTemperatureK, lines.MaxTemperatureK))))];
    }

    public TargetLines Lines { get; }

    /// <summary>No furnace is colder, and a table in 1/T would spend most of its points below.</summary>
    public double ColdestK => Math.Max(Lines.MinTemperatureK, 200);

    /// <summary>Whether two lasers see the same lines, and so one field.</summary>
    public bool Matches(TargetLines other) => other.Species == Lines.Species
        && other.StrengthPerCm2Atm(LinePhysics.ReferenceTemperatureK) == Lines.StrengthPerCm2Atm(
            LinePhysics.ReferenceTemperatureK)
        && other.LowerEnergyPerCm(LinePhysics.ReferenceTemperatureK) == Lines.LowerEnergyPerCm(LinePhysics.ReferenceTemperatureK);

    /// <summary>ln S, and its derivative by 1/T.</summary>
    public (double Value, double SlopeK) At(double inverseTemperaturePerK)
    {
        var place = (inverseTemperaturePerK - _firstPerK) / _stepPerK;
        var point = Math.Clamp((int)place, 0, Intervals - 1);
        var rise = _logStrengths[point + 1] - _logStrengths[point];
        return (_logStrengths[point] + (place - point) * rise, rise / _stepPerK);
    }
}
