using System.Text;
using WmsActors.Plant;

namespace WmsActors.Benchmarks.Load;

/// <summary>Stations of eight paths at the paper's timing, which play frames that were made beforehand.</summary>
internal sealed record LoadPlant(int Paths, int AverageFrames)
{
    private const int PathsPerStation = 8;

    /// <summary>Writes the plant file and its line lists, and gives the file's name.</summary>
    public string WriteTo(string folder)
    {
        foreach (var name in BuiltInPlant.FileNames)
        {
            using Stream source = BuiltInPlant.Open(name), copy = File.Create(Path.Combine(folder, name));
            source.CopyTo(copy);
        }

        var text = new StringBuilder();
        foreach (var paths in Enumerable.Range(0, Paths).Chunk(PathsPerStation))
        {
            text.AppendLine(null, $$"""
                [[station]]
                name = "rack-{{paths[0] / PathsPerStation}}"
                sample_rate_hz = 1000000
                scan_hz = 100
                modulation_hz = 10000
                scans_per_laser = 2
                settling_scans = 1
                dark_ms = 10
                average_frames = {{AverageFrames}}
                simulate = { seed = {{paths[0]}}, premade_frames = 2 }
                """);
            foreach (var sweep in BuiltInPlant.Load().Stations[0].Lasers.Select(laser => (laser.Name, laser.Settings.Sweep)))
            {
                text.AppendLine(null, $"""
                    [[station.laser]]
                    name = "{sweep.Name}"
                    lines = "{sweep.Name}.csv"
                    center_per_cm = {sweep.Sweep.CenterPerCm}
                    scan_depth_per_cm = {sweep.Sweep.ScanDepthPerCm}
                    modulation_depth_per_cm = {sweep.Sweep.ModulationDepthPerCm}
                    max_trim_k = 0
                    """);
            }

            foreach (var path in paths)
            {
                text.AppendLine(null, $$"""
                    [[station.path]]
                    name = "path-{{path}}"
                    length_cm = 20
                    pressure_atm = 1
                    simulate = { temperature_k = {{700 + 100 * (path % PathsPerStation)}} }
                    """);
            }
        }

        var file = Path.Combine(folder, BuiltInPlant.FileName);
        File.WriteAllText(file, text.ToString());
        return file;
    }
}
