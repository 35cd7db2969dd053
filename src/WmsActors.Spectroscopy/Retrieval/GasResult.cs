namespace WmsActors.Spectroscopy.Retrieval;

/// <summary>What retrieval made of one observation. A value that is not known is null.</summary>
/// <param name="Method">The method used.</param>
/// <param name="Status">The worst status among the reasons.</param>
/// <param name="Reasons">Short stable codes, the worst first; empty when the status is good.</param>
/// <param name="TemperatureK">The measured temperature; null on failure and where no pair of lines measures it.</param>
/// <param name="TemperatureSdK">Its scatter from noise.</param>
/// <param name="Species">One entry for each species that a laser targets.</param>
/// <param name="PressureAtm">The total pressure that was assumed.</param>
/// <param name="Lasers">One entry a laser, in firing order.</param>
public sealed record GasResult(
    RetrievalMethod Method,
    ResultStatus Status,
    ImmutableArray<string> Reasons,
    double? TemperatureK,
    double? TemperatureSdK,
    ImmutableArray<SpeciesResult> Species,
    double PressureAtm,
    ImmutableArray<LaserResult> Lasers);

/// <summary>The amount of one species.</summary>
/// <param name="Name">Its formula, such as H2O.</param>
/// <param name="MoleFraction">Its mole fraction.</param>
/// <param name="MoleFractionSd">The scatter of that from noise.</param>
public sealed record SpeciesResult(string Name, double? MoleFraction, double? MoleFractionSd);

/// <summary>What one laser saw.</summary>
/// <param name="Name">The laser's name.</param>
/// <param name="AreaPerCm">Integrated absorbance of the target lines.</param>
/// <param name="FwhmPerCm">Their full width at half maximum.</param>
/// <param name="ModulationIndex">Twice the modulation depth over that width.</param>
/// <param name="Transmission">The light that would arrive without the gas, as a fraction of the background's.</param>
/// <param name="Harmonics">The central peak of each order used.</param>
public sealed record LaserResult(
    string Name,
    double? AreaPerCm,
    double? FwhmPerCm,
    double? ModulationIndex,
    double? Transmission,
    ImmutableArray<HarmonicPeak> Harmonics);

/// <summary>The central peak of one even harmonic, in units of absorbance.</summary>
/// <param name="Order">The harmonic's order.</param>
/// <param name="Value">The peak; null when there was no signal to take it from.</param>
public readonly record struct HarmonicPeak(int Order, double? Value);
