using System.Text.Json;
using WmsActors.Formats.Results;
using WmsActors.Pipeline.Alarms;
using WmsActors.Pipeline.Live;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.ControlRoom.Api;

/// <summary>
/// The live board as JSON. Outside programs are written against these names, which <see cref="PathShape"/> describes.
/// </summary>
internal static class PathJson
{
    /// <summary>The reason of a path whose latest result no longer describes the process.</summary>
    public const string Stale = "stale";

    /// <summary>Those that have a result, or whose station has said why they have none.</summary>
    public static void WritePaths(Utf8JsonWriter json, IEnumerable<PathView> paths)
    {
        json.WriteStartArray();
        foreach (var path in paths.Where(path => path.Latest is not null || path.Interruption is not null))
            Write(json, path);
        json.WriteEndArray();
    }

    public static void WriteAlarms(Utf8JsonWriter json, IEnumerable<PathView> paths)
    {
        json.WriteStartArray();
        foreach (var path in paths)
        {
            foreach (var alarm in path.Alarms)
                AlarmJson.Write(json, path.Path, alarm);
        }

        json.WriteEndArray();
    }

    public static void Write(Utf8JsonWriter json, PathView path)
    {
        json.WriteStartObject();
        if (path.Latest is { } record)
            ResultJson.WriteFields(json, path.IsStale ? record with { Result = WithoutValues(path) } : record);
        else
            WriteNoResult(json, path.Path);

        json.WriteString("station", path.Station);
        json.WriteNumber("counter", path.Counter);
        json.WriteNumberOrNull("age_s", path.Age is { } age ? Math.Round(age.TotalSeconds, 3) : null);
        json.WriteBoolean("stale", path.IsStale);
        json.WriteNumberOrNull("live_pressure_atm", path.LivePressureAtm);
        WriteInterruption(json, path.Interruption);
        json.WriteEndObject();
    }

    // A client that looks only at the status, or only at the values, must not take an old result for a current one.
    private static GasResult WithoutValues(PathView path)
    {
        // A station that fails says why in a last result, which holds for as long as the failure does.
        var result = path.Latest!.Result;
        var lasting = result.Status == ResultStatus.Failure && path.Interruption is { Cause: "device_fault" or "tripped" };
        return new(
            result.Method, ResultStatus.Failure, lasting ? result.Reasons.Add(Stale) : [Stale], null, null,
            [.. result.Species.Select(species => new SpeciesResult(species.Name, null, null))], result.PressureAtm,
            [.. result.Lasers.Select(laser => new LaserResult(
                laser.Name, null, null, null, null, [.. laser.Harmonics.Select(peak => peak with { Value = null })]))]);
    }

    private static void WriteNoResult(Utf8JsonWriter json, string path)
    {
        json.WriteString("path", path);
        foreach (var name in (string[])["time", "run", "sequence", "method"])
            json.WriteNull(name);
        json.WriteString("status", ResultStatus.Failure.Name());
        WriteRaw(json, "reasons", $"[\"{Stale}\"]");
        foreach (var name in (string[])["temperature_k", "temperature_sd_k", "pressure_atm", "simulated"])
            json.WriteNull(name);
        WriteRaw(json, "mole_fraction", "{}");
        WriteRaw(json, "mole_fraction_sd", "{}");
        WriteRaw(json, "lasers", "[]");
        json.WriteNumber("frames_used", 0);
        json.WriteNumber("frames_rejected", 0);
    }

    private static void WriteInterruption(Utf8JsonWriter json, Interruption? interruption)
    {
        if (interruption is null)
        {
            json.WriteNull("interruption");
            return;
        }

        json.WriteStartObject("interruption");
        json.WriteString("time", ResultJson.TimeText(interruption.Time));
        json.WriteString("cause", interruption.Cause);
        json.WriteString("detail", interruption.Detail);
        json.WriteEndObject();
    }

    private static void WriteRaw(Utf8JsonWriter json, string name, string value)
    {
        json.WritePropertyName(name);
        json.WriteRawValue(value);
    }
}
