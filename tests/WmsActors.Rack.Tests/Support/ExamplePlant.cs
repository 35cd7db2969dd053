using WmsActors.Plant;
using WmsActors.Plant.Model;

namespace WmsActors.Rack.Tests.Support;

/// <summary>The plant files in <c>config/</c>, and changed copies of them.</summary>
internal static class ExamplePlant
{
    public static string Folder { get; } = Path.Combine(AppContext.BaseDirectory, "config");

    public static string Emulated { get; } = Path.Combine(Folder, "emulated-rack.toml");

    public static string Paper { get; } = Path.Combine(Folder, "paper-rack.toml");

    public static StationPlan Station { get; } = PlantFile.Load(Emulated).Stations[0];

    /// <summary>Writes a copy in which the first occurrence of each text is replaced, and gives its path.</summary>
    public static string Copy(TempFolder folder, string file, params (string Old, string New)[] changes)
    {
        var text =
            File.ReadAllText(file).Replace("\"furnace/", $"\"{Folder.Replace('\\', '/')}/furnace/", StringComparison.Ordinal);
        foreach (var (old, replacement) in changes)
        {
            var at = text.IndexOf(old, StringComparison.Ordinal);
            Assert.True(at >= 0, $"{file} has no '{old}'.");
            text = text[..at] + replacement + text[(at + old.Length)..];
        }

        return folder.Write($"{Guid.NewGuid():N}.toml", text);
    }

    public static StationPlan WithLasers(this StationPlan station, Func<LaserPlan, LaserPlan> change) =>
        station with { Lasers = [.. station.Lasers.Select(change)] };

    public static StationPlan WithControllers(this StationPlan station, Func<ControllerPlan, ControllerPlan> change) =>
        station.WithLasers(laser => laser with { Controller = change(laser.Controller!) });

    /// <param name="change">Is given each link with its place: the generator, the controllers, the digitiser.</param>
    public static StationPlan WithLinks(
        this StationPlan station, Func<InstrumentLink, int, InstrumentLink> change) => station with
        {
            Generator = station.Generator! with { Link = change(station.Generator.Link, 0) },
            Lasers = [.. station.Lasers.Select((laser, place) =>
            laser with { Controller = laser.Controller! with { Link = change(laser.Controller.Link, 1 + place) } })],
            Digitiser = station.Digitiser is RedPitayaPlan board
            ? board with { Link = change(board.Link, 1 + station.Lasers.Length) }
            : station.Digitiser,
        };
}
