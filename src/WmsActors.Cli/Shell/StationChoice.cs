using System.CommandLine;
using WmsActors.Formats;
using WmsActors.Formats.Text;
using WmsActors.Plant;
using WmsActors.Plant.Model;

namespace WmsActors.Cli.Shell;

/// <summary><c>--config</c> and <c>--station</c>, for verbs that work on one station.</summary>
internal sealed class StationChoice(bool configIsRequired)
{
    public Option<string?> Config { get; } = CommonOptions.Config(configIsRequired);

    public Option<string?> Station { get; } = new("--station")
    {
        Description = "Which station, where the plant file has several.",
        HelpName = "name",
    };

    /// <summary>The path of that name; without a name, the first.</summary>
    public static int PathIndex(StationPlan station, string? name) =>
        station.Paths.ToList().FindIndex(path => name is null || path.Name == name) is >= 0 and var index
            ? index
            : throw new InputException($"station {Wording.Quoted(station.Name)} has no path {Wording.Quoted(name!)}. "
                + $"Choose {Wording.OneOf(station.Paths.Select(path => Wording.Quoted(path.Name)))}.");

    public StationPlan Load(ParseResult arguments)
    {
        var (file, name) = (arguments.GetValue(Config), arguments.GetValue(Station));
        var stations = (file is null ? BuiltInPlant.Load() : PlantFile.Load(file)).Stations;
        if (name is null && stations is [var only])
            return only;

        var problem = name is null ? "there are several stations" : $"there is no station {Wording.Quoted(name)}";
        return stations.FirstOrDefault(station => station.Name == name) ?? throw new InputException(
            $"{file ?? "the built-in plant"}: {problem}. "
            + $"Choose {Wording.OneOf(stations.Select(station => Wording.Quoted(station.Name)))} with --station.");
    }
}
