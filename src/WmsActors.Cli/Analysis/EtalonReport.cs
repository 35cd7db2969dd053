using System.Text.Json;
using WmsActors.Cli.Shell;
using WmsActors.Formats.Results;
using WmsActors.Signals.Etalon;

namespace WmsActors.Cli.Analysis;

/// <summary>An etalon measurement, in words or as JSON, with the lines to paste into a plant file.</summary>
internal sealed class EtalonReport(EtalonResult result, double fsrPerCm)
{
    private string? Shape => result.Scan?.Shape.ToString().ToLowerInvariant();

    private double FringesPerPeriod => 4 * result.ModulationDepthPerCm / fsrPerCm;

    private IEnumerable<string> LaserLines => result.Scan is null
        ? [$"modulation_depth_per_cm = {result.ModulationDepthPerCm:G5}"]
        :
        [
            $"scan_depth_per_cm = {result.Scan.DepthPerCm:G4}",
            $"modulation_depth_per_cm = {result.ModulationDepthPerCm:G5}",
            $"modulation_depth_slope = {result.DepthSlope:0.0###;-0.0###;0}",
            $"modulation_depth_curve = {result.DepthCurve:0.0###;-0.0###;0}",
        ];

    public IEnumerable<string> Caveats()
    {
        if (result.Scan is null)
            yield return "the trace shows no scan, so the depth is that of the one place where the laser stood.";
        if (result.Scan is { EndsWereSeen: false })
            yield return "the trace is taken for one whole sweep. If it is only part of one, "
                + "the scan and its middle are wrong: record for longer.";
        if (result.Scan is { DirectionIsKnown: false })
            yield return "the intensity does not show which way the laser tunes. The wavenumber is taken to fall first; "
                + "otherwise the slope has the other sign.";
    }

    public void WriteText(TextWriter output)
    {
        output.WriteLine(
            $"Modulation depth  {result.ModulationDepthPerCm:G5} cm-1 at mid-scan, "
            + $"sd {result.ModulationDepthSdPerCm:0.0e0} ({FringesPerPeriod:0.0} fringes a period)");
        if (result.Scan is { } scan)
        {
            output.WriteLine(
                $"Along the scan    {result.ModulationDepthAt(1):G5} at the highest wavenumber, "
                + $"{result.ModulationDepthAt(-1):G5} at the lowest");
            output.WriteLine($"Scan              {Shape}, amplitude {scan.DepthPerCm:G4} cm-1, about {scan.Hz:G3} Hz");
        }

        output.WriteLine(
            $"Modulation        {result.ModulationHz:0.#} Hz, phase {result.ModulationPhaseRad:0.000} rad at the first sample");
        if (result.IntensityPhaseRad is { } lead)
            output.WriteLine($"Intensity         leads the wavenumber by {lead:0.000} rad");
        if (Shape is not null)
            output.WriteLine($"\n# In [[station]]:\nscan_shape = \"{Shape}\"");
        output.WriteLine($"\n# In this laser's [[station.laser]]:\n{string.Join('\n', LaserLines)}");
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteNumberOrNull("modulation_depth_per_cm", result.ModulationDepthPerCm);
        json.WriteNumberOrNull("modulation_depth_sd_per_cm", result.ModulationDepthSdPerCm);
        json.WriteNumberOrNull("modulation_depth_slope", result.Scan is null ? null : result.DepthSlope);
        json.WriteNumberOrNull("modulation_depth_curve", result.Scan is null ? null : result.DepthCurve);
        json.WriteNumberOrNull("modulation_hz", result.ModulationHz);
        json.WriteNumberOrNull("modulation_phase_rad", result.ModulationPhaseRad);
        json.WriteNumberOrNull("intensity_phase_rad", result.IntensityPhaseRad);
        json.WriteNumberOrNull("fringes_per_period", FringesPerPeriod);
        json.WriteNumberOrNull("scan_depth_per_cm", result.Scan?.DepthPerCm);
        json.WriteString("scan_shape", Shape);
        json.WriteNumberOrNull("scan_hz", result.Scan?.Hz);
        json.WriteString("laser_toml", string.Join('\n', LaserLines));
        json.WriteObjects("along_scan", result.Points, point =>
        {
            json.WriteNumberOrNull("time_s", point.TimeS);
            json.WriteNumberOrNull("place", point.Place);
            json.WriteNumberOrNull("modulation_depth_per_cm", point.ModulationDepthPerCm);
        });
    }
}
