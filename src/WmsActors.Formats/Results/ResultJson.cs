using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Formats.Results;

/// <summary>The result record as JSON. Outside programs are written against these names.</summary>
public static class ResultJson
{
    public static string Serialize(ResultRecord record)
    {
        var buffer = new ArrayBufferWriter<byte>(1024);
        using (var json = new Utf8JsonWriter(buffer))
            Write(json, record);
        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    public static void Write(Utf8JsonWriter json, ResultRecord record)
    {
        json.WriteStartObject();
        WriteFields(json, record);
        json.WriteEndObject();
    }

    /// <summary>Without the braces, for an object that adds fields of its own.</summary>
    public static void WriteFields(Utf8JsonWriter json, ResultRecord record)
    {
        var result = record.Result;
        json.WriteString("path", record.Path);
        json.WriteString("time", TimeText(record.Time));
        json.WriteString("run", record.Run);
        json.WriteNumber("sequence", record.Sequence);
        json.WriteString("method", result.Method.Name());
        json.WriteString("status", result.Status.Name());
        json.WriteStartArray("reasons");
        foreach (var reason in result.Reasons)
            json.WriteStringValue(reason);
        json.WriteEndArray();
        json.WriteNumberOrNull("temperature_k", result.TemperatureK);
        json.WriteNumberOrNull("temperature_sd_k", result.TemperatureSdK);
        WriteNumbers(json, "mole_fraction", result.Species.Select(species => (species.Name, species.MoleFraction)));
        WriteNumbers(json, "mole_fraction_sd", result.Species.Select(species => (species.Name, species.MoleFractionSd)));
        json.WriteNumberOrNull("pressure_atm", result.PressureAtm);
        json.WriteStartArray("lasers");
        foreach (var laser in result.Lasers)
            WriteLaser(json, laser);
        json.WriteEndArray();
        json.WriteNumber("frames_used", record.FramesUsed);
        json.WriteNumber("frames_rejected", record.FramesRejected);
        json.WriteBoolean("simulated", record.Simulated);
    }

    /// <summary>JSON has no NaN or infinity, and neither is a known value.</summary>
    public static void WriteNumberOrNull(this Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number && double.IsFinite(number))
            json.WriteNumber(name, number);
        else
            json.WriteNull(name);
    }

    /// <summary>ISO 8601 in UTC, to the millisecond, or finer where the time is.</summary>
    public static string? TimeText(DateTimeOffset? time) => time?.UtcDateTime.ToString(
        time.Value.UtcTicks % TimeSpan.TicksPerMillisecond == 0 ? "yyyy-MM-dd'T'HH:mm:ss.fff'Z'" : "O",
        CultureInfo.InvariantCulture);

    private static void WriteLaser(Utf8JsonWriter json, LaserResult laser)
    {
        json.WriteStartObject();
        json.WriteString("name", laser.Name);
        json.WriteNumberOrNull("area_per_cm", laser.AreaPerCm);
        json.WriteNumberOrNull("fwhm_per_cm", laser.FwhmPerCm);
        json.WriteNumberOrNull("modulation_index", laser.ModulationIndex);
        json.WriteNumberOrNull("transmission", laser.Transmission);
        WriteNumbers(
            json, "harmonics", laser.Harmonics.Select(peak => (peak.Order.ToString(CultureInfo.InvariantCulture), peak.Value)));
        json.WriteEndObject();
    }

    private static void WriteNumbers(Utf8JsonWriter json, string name, IEnumerable<(string Name, double? Value)> numbers)
    {
        json.WriteStartObject(name);
        foreach (var number in numbers)
            json.WriteNumberOrNull(number.Name, number.Value);
        json.WriteEndObject();
    }
}
