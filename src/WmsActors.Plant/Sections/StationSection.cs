using WmsActors.Formats.Text;
using WmsActors.Plant.Model;
using WmsActors.Plant.Toml;
using WmsActors.Signals;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Plant.Sections;

/// <summary>The <c>[[station]]</c> tables of one plant file.</summary>
internal sealed class StationSection(LineCatalog catalog, PlantFolder folder)
{
    private const int MaxLasers = 16;
    private const int MaxPaths = 256;

    private static readonly string[] TimingKeys =
        ["sample_rate_hz", "scan_hz", "modulation_hz", "scans_per_laser", "settling_scans", "dark_ms"];

    private readonly UniqueNames _stationNames = new("station");
    private readonly UniqueNames _pathNames = new("path");
    private readonly RackSections _racks = new();
    private readonly ModbusBlocks _modbusBlocks = new();

    public StationPlan Read(Section section)
    {
        var name = _stationNames.Read(section);
        var pathSections = section.Tables(section.Required("path"), MaxPaths);
        ImmutableArray<PathPlan> paths = [.. pathSections.Select(path => PathSection.Read(path, _pathNames, _modbusBlocks))];
        var maxPressureAtm = paths.Select(path => Math.Max(path.PressureAtm, path.Simulate.PressureAtm ?? 0))
            .DefaultIfEmpty(1).Max();
        var laserNames = new UniqueNames("laser");
        var laserSections = section.Tables(section.Required("laser"), MaxLasers);
        ImmutableArray<LaserPlan> lasers =
            [.. laserSections.Select(laser => LaserSection.Read(laser, laserNames, catalog, maxPressureAtm))];

        var usual = new StationPlan(name, ReadLayout(section, Math.Max(1, lasers.Length)), lasers, paths);
        var station = usual with
        {
            Paths = AlarmSection.Read(section, pathSections, usual),
            AverageFrames = section.Integer("average_frames", 1, 100_000) ?? usual.AverageFrames,
            Method = section.Choice("method", PlantFile.Methods, method => method.Name()) ?? usual.Method,
            Host = section.Name("host"),
            BackgroundMaxAgeH = section.Number("background_max_age_h", Bounds.Positive(1e6)) ?? usual.BackgroundMaxAgeH,
            UpkeepIntervalS = section.Number("upkeep_interval_s", new(0.1, 3600)) ?? usual.UpkeepIntervalS,
            Capture = section.OptionalTable("capture") is { } capture ? ReadCapture(capture, lasers) : null,
            Simulate = SimulateSections.ForStation(section.Table("simulate")),
        };
        station = station with { Orders = ReadOrders(section, station) };
        return _racks.Read(section, laserSections, station, isTimingSound: section.IsSound(TimingKeys));
    }

    // The files are not opened here: 'wms simulate' may be about to write them, or they may lie on another node.
    private CapturePlan ReadCapture(Section section, ImmutableArray<LaserPlan> lasers)
    {
        var capture = new CapturePlan(folder.PathAt(section, section.Required("file")) ?? "")
        {
            Background = folder.PathAt(section, "background"),
            FirstLaser = section.Name("first_laser"),
            StartSample = section.Integer("start_sample", 0, int.MaxValue),
            IgnoreFileRate = section.Flag("ignore_file_rate") ?? false,
        };
        if (capture.FirstLaser is { } name && !lasers.Any(laser => laser.Name == name))
            section.Refuse("first_laser", $"first_laser must be {Wording.OneOf(lasers.Select(laser => laser.Name))}.");
        return capture;
    }

    private static FrameLayout ReadLayout(Section section, int laserCount)
    {
        var layout = new FrameLayout(
            section.Number(section.Required("sample_rate_hz"), Bounds.Positive(1e11)) ?? 1,
            section.Number(section.Required("scan_hz"), new(1e-3, 1e7)) ?? 1,
            section.Number(section.Required("modulation_hz"), Bounds.Positive(1e10)) ?? 1,
            laserCount,
            section.Integer("scans_per_laser", 1, 10_000) ?? 1,
            section.Integer("settling_scans", 0, 10_000) ?? 0,
            section.Number("dark_ms", new(0, 60_000)) ?? 0,
            section.Choice("scan_shape", Enum.GetValues<ScanShape>(), shape => shape.ToString().ToLowerInvariant())
                ?? ScanShape.Sine);

        if (section.IsSound("scans_per_laser", "settling_scans") && layout.SettlingScans >= layout.ScansPerLaser)
            section.Refuse(
                "settling_scans",
                $"settling_scans is {layout.SettlingScans}, which leaves none of the {layout.ScansPerLaser} in "
                + "scans_per_laser to measure with.");

        if (section.IsSound(TimingKeys) && layout.FrameS * layout.SampleRateHz > FrameLayout.MaxSamplesPerFrame)
        {
            section.Refuse(
                "scans_per_laser",
                $"a frame of {layout.FrameS:G6} s has {layout.FrameS * layout.SampleRateHz:0} samples, "
                + $"and the limit is {FrameLayout.MaxSamplesPerFrame}. Lower scans_per_laser, dark_ms or sample_rate_hz, "
                + "or raise scan_hz.");
        }

        var tooSlow = section.IsSound("scan_hz", "modulation_hz")
            && layout.ModulationHz < FrameLayout.MinPeriodsPerScan * layout.ScanHz;
        if (section.IsSound("sample_rate_hz", "modulation_hz") && layout.HighestOrder < 4)
        {
            section.Refuse(
                "modulation_hz",
                $"modulation_hz is {layout.ModulationHz}, so its 4th harmonic is not below the Nyquist frequency of "
                + $"{layout.SampleRateHz / 2} Hz. sample_rate_hz must be at least 9 times modulation_hz.");
        }

        if (tooSlow)
        {
            section.Refuse("modulation_hz", $"a scan has {layout.ModulationHz / layout.ScanHz:G4} modulation periods, and needs "
                + $"{FrameLayout.MinPeriodsPerScan}. Raise modulation_hz or lower scan_hz.");
        }

        return layout;
    }

    private static ImmutableArray<int> ReadOrders(Section section, StationPlan station)
    {
        var highest = section.IsSound("sample_rate_hz", "modulation_hz") ? station.Layout.HighestOrder : int.MaxValue;
        var stated = section.Numbers("orders", new(0, 1000));
        if (stated is not null && !stated.All(double.IsInteger))
            section.Refuse("orders", "orders must be whole numbers, such as [2, 4, 6].");

        ImmutableArray<int> orders =
            [.. stated?.Select(order => (int)order).Order() ?? station.Orders.Where(order => order <= highest)];
        if (section.IsSound("orders") && HarmonicOrders.ProblemWith(orders, highest, station.Method) is { } problem)
            section.Refuse(stated is null ? "method" : "orders", problem + ".");
        return orders;
    }
}
