using WmsActors.Plant;
using WmsActors.Plant.Model;

namespace WmsActors.Files.Tests.Plant;

/// <summary>A small valid plant in a folder of its own, for tests to change.</summary>
public abstract class PlantFolderFixture : IDisposable
{
    protected const string Header = "molec_id,local_iso_id,nu,sw,gamma_air,gamma_self,elower,n_air,delta_air\n";
    protected const string Lines = Header + "1,1,7185.5973,5.931e-22,0.0413,0.195,1045.0578,0.65,-0.013459\n";

    protected const string Plant = """
        [[station]]
        name = "rack"
        sample_rate_hz = 1000000
        scan_hz = 100
        modulation_hz = 10000
        scans_per_laser = 2
        settling_scans = 1
        dark_ms = 10
        #station
        [[station.laser]]
        name = "one"
        lines = "lines.csv"
        center_per_cm = 7185.597
        scan_depth_per_cm = 0.15
        modulation_depth_per_cm = 0.131
        #laser
        [[station.path]]
        name = "cell"
        length_cm = 20
        pressure_atm = 1
        #path

        """;

    private protected TempFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static string With(string from, string to) => Plant.Replace(from, to, StringComparison.Ordinal);

    protected StationPlan Load(string plant = Plant, string lines = Lines)
    {
        Folder.Write("lines.csv", lines);
        return PlantFile.Load(Folder.Write("plant.toml", plant)).Stations[0];
    }

    /// <summary>The lines of the message, without the folder's name.</summary>
    protected string[] Mistakes(string plant = Plant, string lines = Lines) =>
        Assert.Throws<InputException>(() => Load(plant, lines)).Message
        .Replace(Folder.Root + Path.DirectorySeparatorChar, "", StringComparison.Ordinal).Split('\n');
}
