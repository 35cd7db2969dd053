using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Maps;

namespace WmsActors.Pipeline.Journal;

/// <summary>Where a path crosses the plane of the map.</summary>
internal sealed record PathPlace(PlanePoint FromCm, PlanePoint ToCm)
{
    public static PathPlace? Of(PathPlan path) => path is { FromCm: { } from, ToCm: { } to } ? new(from, to) : null;
}
