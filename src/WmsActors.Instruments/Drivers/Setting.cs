using System.Globalization;
using WmsActors.Formats.Text;
using WmsActors.Instruments.Devices;

namespace WmsActors.Instruments.Drivers;

/// <summary>
/// A value that an instrument is given, and the replies that confirm it. Instruments clamp and ignore in silence, so
/// nothing counts as set until it has been read back. Values are numbers and the drivers' own words, never users' text.
/// </summary>
internal sealed class Setting
{
    private readonly string _header, _value;
    private readonly Func<string, bool> _isConfirmedBy;

    private Setting(string header, string value, Func<string, bool> isConfirmedBy) =>
        (_header, _value, _isConfirmedBy) = (header, value, isConfirmedBy);

    public string Command => $"{_header} {_value}";

    /// <param name="resolution">How far the reply may be rounded, beyond its seven digits.</param>
    public static Setting Number(string header, double value, double resolution = 0) =>
        new(header, value.ToString("0.#########", CultureInfo.InvariantCulture), reply =>
            double.TryParse(reply, NumberStyles.Float, CultureInfo.InvariantCulture, out var read)
            && Math.Abs(read - value) <= resolution + 1e-6 * Math.Abs(value));

    public static Setting Switch(string header, bool on) => on ? Word(header, "ON", "1") : Word(header, "OFF", "0");

    /// <param name="synonyms">Other forms that the reply may take.</param>
    public static Setting Word(string header, string word, params string[] synonyms) =>
        new(header, word, reply => synonyms.Append(word).Contains(reply, StringComparer.OrdinalIgnoreCase));

    public async Task<bool> HoldsAsync(InstrumentConnection connection, CancellationToken cancellation) =>
        _isConfirmedBy(await connection.QueryAsync($"{_header}?", cancellation));

    public async Task ConfirmAsync(InstrumentConnection connection, CancellationToken cancellation)
    {
        var reply = await connection.QueryAsync($"{_header}?", cancellation);
        if (!_isConfirmedBy(reply))
            throw new DeviceException($"{_header} should be {_value}, and reads back as {Wording.Quoted(reply)}");
    }
}
