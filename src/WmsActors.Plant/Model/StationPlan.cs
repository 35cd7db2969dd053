using WmsActors.Signals;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Plant.Model;

/// <summary>One rack: a function generator, lasers and a DAQ card, whose light is split over several paths.</summary>
public sealed record StationPlan(string Name, FrameLayout Layout, ImmutableArray<LaserPlan> Lasers, ImmutableArray<PathPlan> Paths)
{
    public int AverageFrames { get; init; } = 1;

    public ImmutableArray<int> Orders { get; init; } = [2, 4, 6, 8, 10];

    public RetrievalMethod Method { get; init; }

    /// <summary>The node that the station is pinned to; otherwise any node may run it.</summary>
    public string? Host { get; init; }

    public double BackgroundMaxAgeH { get; init; } = 720;

    /// <summary>Files that are played instead of acquiring.</summary>
    public CapturePlan? Capture { get; init; }

    /// <summary>Null unless the station has real instruments, in which case it has a digitiser and controllers too.</summary>
    public GeneratorPlan? Generator { get; init; }

    public DigitiserPlan? Digitiser { get; init; }

    public EtalonPlan? Etalon { get; init; }

    /// <summary>The time between steps of the line lock, and between readings of the etalon.</summary>
    public double UpkeepIntervalS { get; init; } = 10;

    /// <summary>The time from one frame number to the next: a frame, unless the digitiser cannot take every one.</summary>
    public double FrameIntervalS => Digitiser?.FrameIntervalS(Layout) ?? Layout.FrameS;

    public StationSimulation Simulate { get; init; } = new();

    /// <summary>The time from one of a path's results to the next.</summary>
    public TimeSpan ResultPeriod() => TimeSpan.FromSeconds(AverageFrames * FrameIntervalS);

    public RetrievalSettings SettingsFor(PathPlan path) =>
        new([.. Lasers.Select(laser => laser.Settings)], path.LengthCm, path.PressureAtm)
        {
            Method = Method,
            Orders = Orders,
            ScanShape = Layout.ScanShape,
            TemperatureK = path.TemperatureK,
            WeakTransmission = path.WeakTransmission,
            BackgroundMaxAgeH = BackgroundMaxAgeH,
        };
}
