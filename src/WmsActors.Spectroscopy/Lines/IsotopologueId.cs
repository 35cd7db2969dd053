namespace WmsActors.Spectroscopy.Lines;

/// <summary>An absorber, by HITRAN's numbers.</summary>
/// <param name="Molecule">HITRAN's <c>molec_id</c>: 1 is H2O.</param>
/// <param name="Local">HITRAN's <c>local_iso_id</c>: 1 is the most abundant.</param>
public readonly record struct IsotopologueId(int Molecule, int Local);
