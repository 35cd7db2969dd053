using WmsActors.Plant;

namespace WmsActors.Clients.Tests.Http;

/// <summary>Three crossing paths with awkward names: one sound, one too hot, and one blocked.</summary>
internal static class TestPlant
{
    public const string Sound = "roof/a%2Fb?c=d&e #1 \"é\" \\", Hot = "<img src=x onerror=alert(1)>", Blocked = "=flue";

    /// <summary>Writes the plant file with its line lists, and gives its path.</summary>
    public static string Write(TempFolder folder)
    {
        foreach (var name in BuiltInPlant.FileNames)
        {
            using var file = File.Create(folder.PathOf(name));
            BuiltInPlant.Open(name).CopyTo(file);
        }

        var starter = File.ReadAllText(folder.PathOf(BuiltInPlant.FileName));
        var station = starter[..starter.IndexOf("[[station.path]]", StringComparison.Ordinal)]
            .Replace("sample_rate_hz = 1000000", "sample_rate_hz = 500000", StringComparison.Ordinal);
        return folder.Write(BuiltInPlant.FileName, station + $$"""
            [[station.path]]
            name = '{{Sound}}'
            length_cm = 30
            pressure_atm = 1.0
            from_cm = [0, 15]
            to_cm = [30, 15]
            simulate = { temperature_k = 1000, temperature_swing_k = 50, swing_period_s = 20, mole_fraction = { H2O = 0.1 } }

            [[station.path]]
            name = '{{Hot}}'
            length_cm = 30
            pressure_atm = 1.0
            from_cm = [15, 0]
            to_cm = [15, 30]
            simulate = { temperature_k = 1200, mole_fraction = { H2O = 0.1 } }

            [[station.path.alarm]]
            name = "<b>hot</b>"
            quantity = "temperature_k"
            high = 1100

            [[station.path]]
            name = '{{Blocked}}'
            length_cm = 30
            pressure_atm = 1.0
            from_cm = [0, 5]
            to_cm = [30, 5]
            simulate = { blocked_from_s = 0 }
            """);
    }
}
