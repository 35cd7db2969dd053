using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Spectroscopy.Maps;

/// <summary>A place in the plane of a map, in cm.</summary>
/// <param name="X">To the right.</param>
/// <param name="Y">Upward.</param>
public readonly record struct PlanePoint(double X, double Y);

/// <summary>A line of sight through the plane of a map.</summary>
/// <param name="FromCm">One end.</param>
/// <param name="ToCm">The other. The gas is taken to fill the line between them, whatever the length in the settings.</param>
/// <param name="Settings">The lasers and the length that its results were retrieved with.</param>
public sealed record MapPath(PlanePoint FromCm, PlanePoint ToCm, RetrievalSettings Settings);
