using ScottPlot;
using WmsActors.Signals.Etalon;

namespace WmsActors.Cli.Plots;

/// <summary>The fringes at mid-scan, the course of the scan, and the modulation depth along it.</summary>
internal static class EtalonPlot
{
    public static void Save(string path, float[] trace, double sampleRateHz, EtalonResult result) =>
        PlotFile.Save(path, result.Scan is { } scan
            ? [Fringes(trace, sampleRateHz, result), Scan(result, scan), Depth(result)]
            : [Fringes(trace, sampleRateHz, result)]);

    private static Plot Fringes(float[] trace, double sampleRateHz, EtalonResult result)
    {
        var period = (int)(sampleRateHz / result.ModulationHz);
        var first = Math.Clamp(
            (int)(result.Points.MinBy(point => Math.Abs(point.Place)).TimeS * sampleRateHz) - period / 2,
            0,
            trace.Length - period);
        var plot = Titled("One modulation period at mid-scan", "Time (ms)", "Signal");
        plot.Add.Signal(trace[first..(first + period)], 1000 / sampleRateHz).Data.XOffset = 1000 * first / sampleRateHz;
        return plot;
    }

    private static Plot Scan(EtalonResult result, EtalonScan scan)
    {
        var plot = Titled("Scan", "Time (ms)", "From mid-scan (1/cm)");
        plot.Add.ScatterPoints(
            result.Points.Select(point => new Coordinates(1000 * point.TimeS, point.Place * scan.DepthPerCm)).ToArray());
        return plot;
    }

    private static Plot Depth(EtalonResult result)
    {
        var plot =
            Titled($"Modulation depth: {result.ModulationDepthPerCm:G5} /cm at mid-scan", "Place in the scan", "Depth (1/cm)");
        plot.Add.ScatterPoints(result.Points.Select(point => new Coordinates(point.Place, point.ModulationDepthPerCm)).ToArray());
        plot.Add.ScatterLine(
            Generate.Range(-1, 1, 0.05).Select(place => new Coordinates(place, result.ModulationDepthAt(place))).ToArray());

        // A depth that hardly varies would otherwise fill the plot with its noise.
        plot.Axes.AutoScale();
        var limits = plot.Axes.GetLimits();
        plot.Axes.SetLimitsY(
            Math.Min(limits.Bottom, 0.98 * result.ModulationDepthPerCm),
            Math.Max(limits.Top, 1.02 * result.ModulationDepthPerCm));
        return plot;
    }

    private static Plot Titled(string title, string across, string up)
    {
        var plot = new Plot();
        plot.Title(title);
        plot.XLabel(across);
        plot.YLabel(up);
        return plot;
    }
}
