namespace WmsActors.Spectroscopy.Lines;

/// <summary>What a line list leaves out about an absorber.</summary>
/// <param name="Id">HITRAN's numbers.</param>
/// <param name="Species">The molecule's formula, which keys mole fractions.</param>
/// <param name="MassU">Molecular mass, for the Doppler width.</param>
/// <param name="PartitionSum">Total internal partition sum against temperature.</param>
public sealed record Isotopologue(IsotopologueId Id, string Species, double MassU, PartitionSum PartitionSum);
